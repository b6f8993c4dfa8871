package org.starmesh.sim.command.input;

import java.util.OptionalInt;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.starmesh.sim.scenario.Scenario;
import org.starmesh.sim.scenario.UniformRange;
import org.starmesh.text.Failure;
import org.starmesh.text.Names;
import org.starmesh.text.input.Decimals;
import org.starmesh.text.input.Values;

/** The settings that have a flag, and that can be given several values to compare. */
public enum Parameter {
    NODES("N", "How many move by random waypoint.", "50"),
    SECONDS("SECONDS", "The length of the run.", "300, or that of a movement file"),
    WARMUP("SECONDS", "How long the routers run first, still and uncounted.", "60"),
    SPEED("M/S", "The nodes' speed, or a range; 0 for a static mesh.", "1-2"),
    PAUSE("SECONDS", "The nodes' rest at each waypoint.", "0"),
    RANGE("METRES", "The radios' range.", "250"),
    LOSS("SHARE", "The share of tries lost on every link.", "0"),
    FLOWS("N", "How many flows of data there are.", "10"),
    DESTINATIONS("N", "How many nodes the flows go to.", "any"),
    RATE("N", "Packets per second of each flow.", "4"),
    DRIFT("FACTOR", "As for run, in mode " + Values.modesWithDrift() + ".", "2");

    private static final int MAX_FLOWS = 10_000;
    private static final double MIN_METRES_PER_SECOND = 0.001;
    private static final double MAX_METRES_PER_SECOND = 1000;

    private final String label;
    private final String description;
    private final String byDefault;

    Parameter(String label, String description, String byDefault) {
        this.label = label;
        this.description = description;
        this.byDefault = byDefault;
    }

    public String key() {
        return Names.of(this);
    }

    /** The name and its unit, as the label of an axis. */
    public String withUnit() {
        return key()
                + switch (this) {
                    case WARMUP, PAUSE -> ", s";
                    case SPEED -> ", m/s";
                    case RANGE -> ", m";
                    case RATE -> ", packets/s";
                    default -> "";
                };
    }

    public String flag() {
        return "--" + key();
    }

    public String label() {
        return label;
    }

    public String description() {
        return description;
    }

    public String byDefault() {
        return byDefault;
    }

    /** One value of a parameter: the text that the user wrote, and the change that it makes to a draft. */
    public record Value(Parameter parameter, String text, Consumer<ScenarioDraft> change) {
        @Override
        public String toString() {
            return parameter.key() + " " + text;
        }
    }

    public Value read(String text) throws Failure {
        Consumer<ScenarioDraft> change = switch (this) {
            case NODES ->
                with(Values.whole(text, "a number of nodes", 2, Scenario.MAX_NODES), (draft, n) -> draft.nodes = n);
            case SECONDS -> with(Numbers.millis(text, 1), (draft, millis) -> draft.millis = millis);
            case WARMUP -> with(Numbers.millis(text, 0), (draft, millis) -> draft.warmupMillis = millis);
            case SPEED -> with(speed(text), (draft, speed) -> draft.speed = speed);
            case PAUSE -> with(Numbers.seconds(text, 0), (draft, seconds) -> draft.pauseSeconds = seconds);
            case RANGE -> with(Decimals.metres(text), (draft, metres) -> draft.range = metres);
            case LOSS -> with(Decimals.share(text), (draft, share) -> draft.loss = share);
            case FLOWS ->
                with(Values.whole(text, "a number of flows", 0, MAX_FLOWS), (draft, n) -> draft.traffic().flows = n);
            case DESTINATIONS -> with(destinations(text), (draft, count) -> draft.traffic().destinations = count);
            case RATE ->
                with(Numbers.rate(text), (draft, rate) -> draft.traffic().setRate(rate, false));
            case DRIFT -> with(Values.drift(text), (draft, drift) -> draft.drift = drift);
        };
        return new Value(this, text.strip(), change);
    }

    private static <T> Consumer<ScenarioDraft> with(T value, BiConsumer<ScenarioDraft, T> set) {
        return draft -> set.accept(draft, value);
    }

    private static OptionalInt destinations(String text) throws Failure {
        return Values.folded(text).equals("any")
                ? OptionalInt.empty()
                : OptionalInt.of(Values.whole(text, "a number of destinations", 1, Scenario.MAX_NODES));
    }

    /**
     * Refuses a range that starts near 0: a leg at that speed would never end, and in time every node would have drawn
     * one.
     */
    private static UniformRange speed(String text) throws Failure {
        UniformRange speed =
                Numbers.between(text, each -> Decimals.decimal(each, "a speed in m/s", 0, MAX_METRES_PER_SECOND));
        if (speed.max() > 0 && speed.min() < MIN_METRES_PER_SECOND) {
            throw new Failure(
                    "at a speed near 0 a node never arrives",
                    "give 0 for a static mesh, or start from " + MIN_METRES_PER_SECOND);
        }
        return speed;
    }
}
