package org.starmesh.daemon.config;

import org.starmesh.core.Cost;
import org.starmesh.core.Prefix;

/** One entry of {@code announce}. It is written "P [from S] [cost N]". */
public record AnnouncedPrefix(Prefix prefix, Cost cost) {
    public static AnnouncedPrefix of(Prefix prefix) {
        return new AnnouncedPrefix(prefix, new Cost(0));
    }

    @Override
    public String toString() {
        return cost.value() == 0 ? prefix.toString() : prefix + " cost " + cost;
    }
}
