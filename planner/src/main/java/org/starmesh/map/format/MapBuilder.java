package org.starmesh.map.format;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.starmesh.core.Nameplate;
import org.starmesh.map.MapLink;
import org.starmesh.map.MeshMap;
import org.starmesh.map.NodeDirectory;
import org.starmesh.text.Failure;
import org.starmesh.text.Names;
import org.starmesh.text.input.Decimals;
import org.starmesh.text.input.JsonValue;
import org.starmesh.text.input.Values;

/** A map while it is being read. It gives each mistake its file and line. */
final class MapBuilder {
    /** A step of reading, whose failure does not know its line. */
    interface Step<T> {
        T take() throws Failure;
    }

    final NodeDirectory nodes = new NodeDirectory();
    final Set<Integer> gateways = new TreeSet<>();

    private final Path file;
    private final Consumer<String> warn;
    private final Map<Integer, Nameplate.Position> positions = new HashMap<>();
    private final LinkSightings sightings = new LinkSightings();
    private int badPositions;
    private int lineOfBadPosition;

    MapBuilder(Path file, Consumer<String> warn) {
        this.file = file;
        this.warn = warn;
    }

    void add(int line, Sighting sighting) throws Failure {
        try {
            sightings.add(sighting);
        } catch (Failure failure) {
            throw failure.about(file + ":" + line);
        }
    }

    /** Owners type positions by hand, so a bad one does not spoil the map. Many programs write 0, 0 for none. */
    void place(int node, JsonValue location) {
        JsonValue latitude = location.get("lat", "latitude");
        JsonValue longitude = location.get("lng", "lon", "longitude");
        double north = Decimals.isNumber(latitude.text()) ? Double.parseDouble(latitude.text()) : Double.NaN;
        double east = Decimals.isNumber(longitude.text()) ? Double.parseDouble(longitude.text()) : Double.NaN;
        if (Math.abs(north) <= 90 && Math.abs(east) <= 180) {
            if (north != 0 || east != 0) {
                positions.put(node, new Nameplate.Position(north, east));
            }
        } else if ((latitude.isPresent() || longitude.isPresent()) && badPositions++ == 0) {
            lineOfBadPosition = location.line();
        }
    }

    MeshMap finish(String whyNoFigures) throws Failure {
        if (nodes.ids().size() < 2) {
            throw new Failure(file + " has fewer than two nodes", "take the map from a node that has neighbors");
        } else if (badPositions > 0) {
            warn.accept(file + ":" + lineOfBadPosition + ": this is no latitude and longitude; "
                    + Names.count(badPositions, "such position") + " left out");
        }
        List<MapLink> links = sightings.combine();
        List<String> lossWarnings = new ArrayList<>();
        if (sightings.linksWithoutFigures() > 0) {
            lossWarnings.add(file + ": " + Names.count(sightings.linksWithoutFigures(), "link")
                    + " taken as perfect, since " + whyNoFigures);
        }
        return new MeshMap(nodes, gateways, positions, links, lossWarnings);
    }

    void warn(String remark) {
        warn.accept(file + ": " + remark);
    }

    String name(JsonValue id) throws Failure {
        if (id.text().isBlank()) {
            throw wrong(id.line(), "'" + id.name() + "' is missing or is not a name", "give it as text");
        }
        return id.text();
    }

    List<JsonValue> list(JsonValue value) throws Failure {
        if (!value.isList()) {
            throw wrong(
                    value.line(), "'" + value.name() + "' is missing or is not a list", "give it in square brackets");
        }
        return value.inner();
    }

    /** Empty if the value is absent. */
    OptionalDouble number(JsonValue value, Values.Reader<Double> reader) throws Failure {
        return value.isPresent()
                ? OptionalDouble.of(at(value.line(), () -> reader.read(value.text())))
                : OptionalDouble.empty();
    }

    <T> T at(int line, Step<T> step) throws Failure {
        try {
            return step.take();
        } catch (Failure failure) {
            throw failure.about(file + ":" + line);
        }
    }

    Failure wrong(int line, String cause, String remedy) {
        return new Failure(file + ":" + line + ": " + cause, remedy);
    }
}
