package org.starmesh.core.modes;

import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import java.util.random.RandomGenerator;
import org.starmesh.core.Action;
import org.starmesh.core.Event;
import org.starmesh.core.Router;
import org.starmesh.core.Settings;
import org.starmesh.core.best.Best;
import org.starmesh.core.dst.Dst;
import org.starmesh.core.engine.Engine;
import org.starmesh.core.lvri.Lvri;
import org.starmesh.core.nsr.Nsr;
import org.starmesh.core.star.Star;
import org.starmesh.core.stara.Stara;
import org.starmesh.core.wire.MessageReader;

/** The routing modes. */
public enum Mode {
    /** STAR with the least-overhead routing approach. */
    STAR,
    /** STAR with the optimum routing approach. It is the same protocol on the wire, and routes with {@link #STAR}. */
    STAR_ORA,
    /** Source tracing on demand. */
    DST,
    /** Source tracing for every destination. */
    BEST,
    /** Source routing on demand, repaired by the relays. */
    NSR,
    /** Source trees, only inside the regions that have traffic. */
    LVRI,
    /** Several paths at once, shared so that their delays are equal. */
    STARA;

    /** The name that users write. */
    public String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** Whether it finds routes only when packets need them, and so wants {@link Event.Unrouted}. */
    public boolean isOnDemand() {
        return this != STAR && this != STAR_ORA && this != BEST;
    }

    /** Whether data crosses the mesh in datagrams of its own, and no route of its goes into the kernel. */
    public boolean encapsulates() {
        return this == NSR;
    }

    /** Whether it sends {@link Action.Encapsulate} and wants {@link Event.Encapsulated}. */
    public boolean usesDataPort() {
        return this == NSR || this == STARA;
    }

    /** Whether its routes may have several next hops, which the kernel should choose among by flow. */
    public boolean isMultipath() {
        return this == STARA;
    }

    /** Whether it routes over links that work in one direction only. */
    public boolean usesOneWayLinks() {
        return this == STARA;
    }

    /** In any letter case. */
    public static Optional<Mode> named(String label) {
        return Arrays.stream(values())
                .filter(mode -> mode.label().equalsIgnoreCase(label))
                .findFirst();
    }

    /** The generator must give other numbers at each start: neighbors recognize a restart by them. */
    public Router start(Settings settings, RandomGenerator random) {
        return new Engine(onWire(), reader(), settings, random, (outbox, neighborhood) -> switch (this) {
            case STAR, STAR_ORA -> new Star(settings, this == STAR_ORA, outbox, neighborhood, random);
            case DST -> new Dst(settings, outbox, neighborhood, random);
            case BEST -> new Best(settings, outbox, neighborhood, random);
            case NSR -> new Nsr(settings, outbox, neighborhood, random);
            case LVRI -> new Lvri(settings, outbox, neighborhood, random);
            case STARA -> new Stara(settings, outbox, neighborhood, random);
        });
    }

    int onWire() {
        return switch (this) {
            case STAR, STAR_ORA -> 1;
            case DST -> 2;
            case BEST -> 3;
            case NSR -> 4;
            case LVRI -> 5;
            case STARA -> 6;
        };
    }

    MessageReader reader() {
        return switch (this) {
            case STAR, STAR_ORA -> Star::read;
            case DST -> Dst::read;
            case BEST -> Best::read;
            case NSR -> Nsr::read;
            case LVRI -> Lvri::read;
            case STARA -> Stara::read;
        };
    }
}
