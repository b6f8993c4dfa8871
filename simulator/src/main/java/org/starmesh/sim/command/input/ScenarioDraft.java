package org.starmesh.sim.command.input;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Settings;
import org.starmesh.map.NodeDirectory;
import org.starmesh.sim.SimulatedMode;
import org.starmesh.sim.scenario.NodeLayout;
import org.starmesh.sim.scenario.Outage;
import org.starmesh.sim.scenario.RadioSettings;
import org.starmesh.sim.scenario.RandomWaypoint;
import org.starmesh.sim.scenario.Scenario;
import org.starmesh.sim.scenario.TrafficPattern;
import org.starmesh.sim.scenario.UniformRange;
import org.starmesh.text.Failure;
import org.starmesh.text.input.Decimals;
import org.starmesh.text.input.Values;

/** A scenario while its settings are gathered from a file and the flags. */
public final class ScenarioDraft {
    private static final long DEFAULT_MILLIS = 300_000;
    private static final double MAX_PACKETS = 50_000_000;

    String name = "random waypoint";
    public String description = "";
    public List<SimulatedMode> modes = List.of(SimulatedMode.DEFAULT);
    public List<Long> seeds = List.of(1L);
    /** The values of each parameter that was given. Each value is tried. */
    final Map<Parameter, List<Parameter.Value>> parameters = new EnumMap<>(Parameter.class);
    /** For messages: the flag, or the place in a file, that set each parameter. */
    private final Map<Parameter, String> origins = new EnumMap<>(Parameter.class);

    public final List<String> warnings = new ArrayList<>();

    @Nullable
    Long millis;

    long warmupMillis = 60_000;
    double drift = Settings.DEFAULT_DRIFT;

    /** Null for random waypoint. */
    @Nullable
    NodeLayout layout;

    NodeDirectory directory = new NodeDirectory();
    /** Null if the nodes have no names besides their numbers. */
    @Nullable
    List<String> labels;

    Set<Integer> gatewaysOfTheMap = Set.of();
    /** If there are any, they replace those of the map. */
    public List<NodeName> gateways = List.of();

    BiPredicate<Integer, Integer> mayLink = (one, other) -> !one.equals(other);
    int nodes = 50;
    RandomWaypoint.Area area = new RandomWaypoint.Neighbors(7);
    UniformRange speed = new UniformRange(1, 2);
    double pauseSeconds;
    UniformRange legSeconds = RandomWaypoint.WHOLE_LEGS;

    RadioSettings radio = RadioSettings.DEFAULT;
    double range = RadioSettings.DEFAULT.range();
    double loss;

    final List<TrafficDraft> kindsOfTraffic = new ArrayList<>(List.of(new TrafficDraft()));
    public final List<OutageDraft> outages = new ArrayList<>();

    /** The first kind of traffic, which is the one that the parameters change. */
    TrafficDraft traffic() {
        return kindsOfTraffic.get(0);
    }

    /** Gives the first kind of traffic its destination. */
    public void sendTo(NodeName destination) {
        traffic().to = Optional.of(destination);
    }

    /** Replaces the values of a parameter. A value that is repeated is tried once. */
    public void set(Parameter parameter, List<Parameter.Value> values, String origin) {
        Map<String, Parameter.Value> byText = new LinkedHashMap<>();
        values.forEach(value -> byText.putIfAbsent(Values.folded(value.text()), value));
        parameters.put(parameter, List.copyOf(byText.values()));
        origins.put(parameter, origin);
    }

    Scenario build() throws Failure {
        refuseUnusedParameters();
        NodeLayout mesh = layout != null ? layout : new RandomWaypoint(nodes, area, speed, pauseSeconds, legSeconds);
        long length =
                millis != null ? millis : mesh instanceof NodeLayout.Recorded moves ? lengthOf(moves) : DEFAULT_MILLIS;
        if (directory.ids().size() != mesh.names().size()) {
            directory = NodeDirectory.of(mesh.names());
        }
        Set<Integer> exits = gatewayNumbers();
        List<TrafficPattern> traffic = new ArrayList<>();
        for (TrafficDraft kind : kindsOfTraffic) {
            traffic.add(kind.build(directory, exits));
        }
        if (modes.contains(SimulatedMode.FLOOD) && traffic.stream().anyMatch(TrafficPattern::leavesTheMesh)) {
            throw new Failure("mode flood has no default routes", "list the other modes, or send to one node");
        }
        if (traffic.stream()
                        .mapToDouble(kind -> packetsOf(kind, length / 1000.0))
                        .sum()
                > MAX_PACKETS) {
            throw new Failure(
                    "the flows would send over " + Decimals.plain(MAX_PACKETS) + " packets",
                    "use fewer, slower or shorter ones");
        }
        List<Outage> failures = new ArrayList<>();
        for (OutageDraft outage : outages) {
            failures.add(outage.build(directory, mayLink, length));
        }
        RadioSettings tuned = new RadioSettings(
                radio.model(),
                range,
                loss,
                radio.edgeLoss(),
                radio.megabits(),
                radio.queue(),
                radio.retries(),
                radio.macFeedback(),
                radio.sharedChannel());
        return new Scenario(
                mesh,
                tuned,
                traffic,
                failures,
                warmupMillis,
                length,
                drift,
                exits,
                labels != null ? labels : mesh.names());
    }

    private Set<Integer> gatewayNumbers() throws Failure {
        Set<Integer> named = new TreeSet<>();
        for (NodeName gateway : gateways) {
            named.add(gateway.numberIn(directory));
        }
        return named.isEmpty() ? gatewaysOfTheMap : named;
    }

    private void refuseUnusedParameters() throws Failure {
        for (Parameter parameter : parameters.keySet()) {
            if (layout != null
                    && List.of(Parameter.NODES, Parameter.SPEED, Parameter.PAUSE)
                            .contains(parameter)) {
                throw new Failure(
                        origins.get(parameter) + ": " + parameter.key() + " is for random waypoint, and " + name
                                + " has its own nodes",
                        "leave it out");
            } else if (layout instanceof NodeLayout.Fixed && parameter == Parameter.RANGE) {
                throw new Failure(origins.get(parameter) + ": range means nothing on a map of links", "leave it out");
            }
        }
    }

    private static double packetsOf(TrafficPattern kind, double seconds) {
        double sending = kind.gapSeconds().isPresent()
                ? seconds
                : Math.min(seconds, kind.seconds().max());
        return kind.flows() * (kind.rate() + kind.replyRate()) * sending;
    }

    /** A run lasts until the last leg starts. If no node ever moves, it has the default length. */
    private static long lengthOf(NodeLayout.Recorded moves) {
        double last = moves.legs().stream()
                .mapToDouble(legs -> legs.get(legs.size() - 1).seconds())
                .max()
                .orElse(0);
        return last == 0 ? DEFAULT_MILLIS : 1000 * (long) Math.ceil(last);
    }
}
