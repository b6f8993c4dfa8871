package org.starmesh.core.modes;

import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import org.starmesh.core.Action;
import org.starmesh.core.Event;
import org.starmesh.core.Router;
import org.starmesh.core.Settings;
import org.starmesh.core.best.BestMode;
import org.starmesh.core.dst.DstMode;
import org.starmesh.core.engine.Engine;
import org.starmesh.core.engine.ModeDefinition;
import org.starmesh.core.lvri.LvriMode;
import org.starmesh.core.nsr.NsrMode;
import org.starmesh.core.star.StarMode;
import org.starmesh.core.stara.StaraMode;

/** The list of routing modes. Each constant points to the definition in the mode's own package. */
public enum Mode {
    /** Source-tree adaptive routing (STAR) with the least-overhead routing approach. */
    STAR(() -> StarMode.LORA),
    /** STAR with the optimum routing approach. It is the same protocol on the wire, and can share a mesh with {@link #STAR}. */
    STAR_ORA(() -> StarMode.ORA),
    /** Source tracing on demand. */
    DST(() -> DstMode.INSTANCE),
    /** Source tracing for every destination. */
    BEST(() -> BestMode.INSTANCE),
    /** Source routing on demand, repaired by the relays. */
    NSR(() -> NsrMode.INSTANCE),
    /** Source trees, only inside the regions that have traffic. */
    LVRI(() -> LvriMode.INSTANCE),
    /** Several paths at once, shared so that their delays are equal. */
    STARA(() -> StaraMode.INSTANCE);

    /** A supplier, so that a daemon loads the classes of its own mode only. */
    @SuppressWarnings("ImmutableEnumChecker") // The lambdas above hold no state.
    private final Supplier<ModeDefinition> definition;

    Mode(Supplier<ModeDefinition> definition) {
        this.definition = definition;
    }

    /** The name that users write. */
    public String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** Whether routes are found only when packets need them, so that the host must send {@link Event.Unrouted}. */
    public boolean isOnDemand() {
        return definition().isOnDemand();
    }

    /** Whether the daemons forward data in datagrams of their own, and no route goes into the kernel. */
    public boolean encapsulates() {
        return definition().encapsulates();
    }

    /** Whether the router emits {@link Action.Encapsulate}, and the host must send {@link Event.Encapsulated}. */
    public boolean usesDataPort() {
        return definition().dataFormat().isPresent();
    }

    /** Whether a route may have several next hops, which the kernel should choose among by flow. */
    public boolean isMultipath() {
        return definition().isMultipath();
    }

    /** Whether links that work in one direction only are used. */
    public boolean usesOneWayLinks() {
        return definition().usesOneWayLinks();
    }

    /** Whether {@link Settings#drift} has any effect. */
    public boolean usesDrift() {
        return definition().usesDrift();
    }

    /** Finds a mode by its {@link #label}, in any letter case. */
    public static Optional<Mode> named(String label) {
        return Arrays.stream(values())
                .filter(mode -> mode.label().equalsIgnoreCase(label))
                .findFirst();
    }

    /** Starts a router. The generator must give other numbers at each start: neighbors recognize a restart by them. */
    public Router start(Settings settings, RandomGenerator random) {
        return new Engine(definition(), settings, random);
    }

    ModeDefinition definition() {
        return definition.get();
    }
}
