package org.starmesh.core.link.liveness;

import java.util.function.Supplier;
import org.starmesh.core.link.iface.InterfaceState;
import org.starmesh.core.link.quality.LinkQuality;
import org.starmesh.core.link.quality.MacStatistics;

/** Tells whether load explains what one link loses. Such losses do not count against the link's quality. */
public final class LinkLoad {
    private final InterfaceState iface;
    private final LinkQuality quality;
    private final Supplier<TrafficMonitor> traffic;

    LinkLoad(InterfaceState iface, LinkQuality quality, Supplier<TrafficMonitor> traffic) {
        this.iface = iface;
        this.quality = quality;
        this.traffic = traffic;
    }

    public boolean isSending(long now) {
        return traffic.get().isSending(now);
    }

    /** Notes whether a bulk transfer has begun or ended. The questions below answer as of the last call. */
    public void update(long now) {
        quality.saturation()
                .setTransfer(iface.load().hasOwnTransfer(now) && traffic.get().inUse(now));
    }

    public boolean carriesTransfer(long now) {
        return isSaturated()
                || (iface.load().hasOwnTransfer(now) && traffic.get().isFull(now));
    }

    /** Whether a bulk transfer may be keeping the link's queue full. */
    public boolean isSaturated() {
        return quality.saturation().isSaturated();
    }

    /**
     * Whether a full queue or collisions explain lost hellos. Collisions do not excuse a new neighbor, whose link would
     * otherwise never be measured.
     */
    public boolean explainsLostHellos(long now) {
        boolean collides =
                iface.isRadio() && iface.isCongested(now) && !iface.load().isLongTerm(now);
        return isSaturated() || (collides && quality.helloHistory().isMeasured());
    }

    public MacStatistics.Conditions conditions(long now) {
        return new MacStatistics.Conditions(
                !isSending(now),
                isSending(now) && iface.sendingLinkCount(now) == 1,
                isSaturated() || (iface.isRadio() && iface.load().isLoaded(now)));
    }
}
