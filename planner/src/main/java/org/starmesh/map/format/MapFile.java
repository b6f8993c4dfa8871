package org.starmesh.map.format;

import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import org.starmesh.map.MeshMap;
import org.starmesh.text.Failure;
import org.starmesh.text.Names;
import org.starmesh.text.input.JsonValue;
import org.starmesh.text.input.TextFile;

/** Reads a map in any of the known formats, which it tells apart by their content. */
public final class MapFile {
    public static final int MAX_BYTES = 32 << 20;
    public static final String STANDARD_INPUT = "standard input";

    static final String FORMATS =
            "give a NetJSON NetworkGraph, a meshviewer.json, olsrd's jsoninfo topology, or the output of batadv-vis";

    private MapFile() {}

    public static MeshMap read(Path file, Consumer<String> warn) throws Failure {
        return read(file, TextFile.read(file, "map", MAX_BYTES), warn);
    }

    /** Whether the text begins as a map does, and as no TOML or movement file can. */
    public static boolean looksLikeOne(String text) {
        return text.stripLeading().startsWith("{") || VisDot.begins(text);
    }

    /** The file is only named in messages. */
    public static MeshMap read(Path file, String text, Consumer<String> warn) throws Failure {
        if (text.length() > MAX_BYTES) {
            throw new Failure(
                    file + " is larger than a map's limit of " + (MAX_BYTES >> 20) + " MB", "use a part of it");
        } else if (text.isBlank()) {
            throw new Failure(file + " is empty", FORMATS);
        }
        int unreadable = text.indexOf(TextFile.UNREADABLE);
        if (unreadable >= 0) {
            warn.accept(file + ":" + lineOf(text, unreadable)
                    + ": this is not UTF-8, so its accents are lost; save the file as UTF-8");
        }
        MapBuilder map = new MapBuilder(file, warn);
        String start = text.stripLeading();
        if (VisDot.begins(text)) {
            return VisDot.read(text, map);
        } else if (!start.startsWith("{")) {
            throw map.wrong(
                    lineOf(text, text.length() - start.length()),
                    "no map begins with "
                            + Names.quoted(start.lines().findFirst().orElse("")),
                    FORMATS);
        }
        return readJson(JsonValue.parseAll(file, text), map);
    }

    private static MeshMap readJson(List<JsonValue> documents, MapBuilder map) throws Failure {
        JsonValue first = documents.get(0);
        if (first.get("type").isPresent()) {
            return NetJsonFile.read(documents, map);
        } else if (MeshviewerFile.recognizes(first)) {
            return MeshviewerFile.read(documents, map);
        } else if (OlsrdFile.recognizes(first)) {
            return OlsrdFile.read(documents, map);
        } else if (VisJson.recognizes(first)) {
            return VisJson.read(documents, map);
        }
        throw map.wrong(
                first.line(),
                "this JSON is no map, since it has no 'type', 'topology' or 'vis', nor nodes with a 'node_id'",
                FORMATS);
    }

    private static int lineOf(String text, int index) {
        return (int) text.substring(0, index + 1).lines().count();
    }
}
