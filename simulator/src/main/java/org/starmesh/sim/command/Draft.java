package org.starmesh.sim.command;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Settings;
import org.starmesh.core.modes.Mode;
import org.starmesh.sim.Routing;
import org.starmesh.sim.scenario.Between;
import org.starmesh.sim.scenario.Layout;
import org.starmesh.sim.scenario.Outage;
import org.starmesh.sim.scenario.Radio;
import org.starmesh.sim.scenario.Scenario;
import org.starmesh.sim.scenario.Traffic;
import org.starmesh.sim.scenario.Waypoints;
import org.starmesh.text.Failure;
import org.starmesh.text.input.Values;

/** A scenario while its settings are gathered from a file and the flags. */
final class Draft {
    private static final long USUAL_MILLIS = 300_000;
    private static final double MAX_PACKETS = 50_000_000;

    String name = "random waypoint";
    String description = "";
    List<Routing> modes = List.of(Routing.of(Mode.STAR));
    List<Long> seeds = List.of(1L);
    /** Where there is more than one value, each is tried. */
    final Map<Knob, List<Knob.Setting>> knobs = new EnumMap<>(Knob.class);
    /** The flag that set each knob, or its place in a file. */
    private final Map<Knob, String> origins = new EnumMap<>(Knob.class);

    final List<String> warnings = new ArrayList<>();

    @Nullable
    Long millis;

    long warmupMillis = 60_000;
    double drift = Settings.DEFAULT_DRIFT;

    /** Null for random waypoint. */
    @Nullable
    Layout layout;

    Roster roster = new Roster();
    BiPredicate<Integer, Integer> mayLink = (one, other) -> !one.equals(other);
    int nodes = 50;
    Waypoints.Area area = new Waypoints.Neighbors(7);
    Between speed = new Between(1, 2);
    double pauseSeconds;
    Between legSeconds = Waypoints.WHOLE_LEGS;

    Radio radio = Radio.DEFAULT;
    double range = Radio.DEFAULT.range();
    double loss;

    final List<TrafficDraft> kindsOfTraffic = new ArrayList<>(List.of(new TrafficDraft()));
    final List<OutageDraft> outages = new ArrayList<>();

    /** The kind that the knobs change. */
    TrafficDraft traffic() {
        return kindsOfTraffic.get(0);
    }

    /** A value that is repeated is tried once. */
    void set(Knob knob, List<Knob.Setting> values, String origin) {
        Map<String, Knob.Setting> byText = new LinkedHashMap<>();
        values.forEach(value -> byText.putIfAbsent(Values.folded(value.text()), value));
        knobs.put(knob, List.copyOf(byText.values()));
        origins.put(knob, origin);
    }

    Scenario build() throws Failure {
        refuseIdleKnobs();
        Layout mesh = layout != null ? layout : new Waypoints(nodes, area, speed, pauseSeconds, legSeconds);
        long length = millis != null ? millis : mesh instanceof Layout.Recorded moves ? lengthOf(moves) : USUAL_MILLIS;
        if (roster.ids().size() != mesh.names().size()) {
            roster = Roster.of(mesh.names());
        }
        List<Traffic> traffic = new ArrayList<>();
        for (TrafficDraft kind : kindsOfTraffic) {
            traffic.add(kind.build(roster));
        }
        if (traffic.stream()
                        .mapToDouble(kind -> packetsOf(kind, length / 1000.0))
                        .sum()
                > MAX_PACKETS) {
            throw new Failure(
                    "the flows would send over " + Numbers.plain(MAX_PACKETS) + " packets",
                    "use fewer, slower or shorter ones");
        }
        List<Outage> failures = new ArrayList<>();
        for (OutageDraft outage : outages) {
            failures.add(outage.build(roster, mayLink, length));
        }
        Radio tuned = new Radio(
                radio.model(),
                range,
                loss,
                radio.edgeLoss(),
                radio.megabits(),
                radio.queue(),
                radio.retries(),
                radio.macFeedback(),
                radio.sharedChannel());
        return new Scenario(mesh, tuned, traffic, failures, warmupMillis, length, drift);
    }

    private void refuseIdleKnobs() throws Failure {
        for (Knob knob : knobs.keySet()) {
            if (layout != null && List.of(Knob.NODES, Knob.SPEED, Knob.PAUSE).contains(knob)) {
                throw new Failure(
                        origins.get(knob) + ": " + knob.key() + " is for random waypoint, and " + name
                                + " has its own nodes",
                        "leave it out");
            } else if (layout instanceof Layout.Fixed && knob == Knob.RANGE) {
                throw new Failure(origins.get(knob) + ": range means nothing on a map of links", "leave it out");
            }
        }
    }

    private static double packetsOf(Traffic kind, double seconds) {
        double sending = kind.gapSeconds().isPresent()
                ? seconds
                : Math.min(seconds, kind.seconds().most());
        return kind.flows() * (kind.rate() + kind.replyRate()) * sending;
    }

    /** Up to the last order to move. Nodes that get none stand for the usual time. */
    private static long lengthOf(Layout.Recorded moves) {
        double last = moves.legs().stream()
                .mapToDouble(legs -> legs.get(legs.size() - 1).seconds())
                .max()
                .orElse(0);
        return last == 0 ? USUAL_MILLIS : 1000 * (long) Math.ceil(last);
    }
}
