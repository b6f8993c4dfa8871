package org.starmesh.core.link;

import java.util.function.Supplier;

/** How much data one link carries, and so how far what is lost on it counts against it. */
final class LinkLoad {
    private final Port port;
    private final LinkQuality quality;
    private final Supplier<DataWatch> watch;

    LinkLoad(Port port, LinkQuality quality, Supplier<DataWatch> watch) {
        this.port = port;
        this.quality = quality;
        this.watch = watch;
    }

    boolean isSending(long now) {
        return watch.get().isSending(now);
    }

    /** Notes whether a bulk transfer has begun or ended. The questions below answer as of the last call. */
    void update(long now) {
        quality.saturation().setTransfer(port.load().isOwn(now) && watch.get().inUse(now));
    }

    boolean carriesTransfer(long now) {
        return isSaturated() || (port.load().isOwn(now) && watch.get().isFull(now));
    }

    /** Whether a transfer may be keeping its queue full. */
    boolean isSaturated() {
        return quality.saturation().holds();
    }

    /** Whether a full queue or collisions explain the hellos that are lost. A new neighbor's count all the same. */
    boolean destroysHellos(long now) {
        boolean collides =
                port.isRadio() && port.isCongested(now) && !port.load().isLasting(now);
        return isSaturated() || (collides && quality.reception().isMeasured());
    }

    MacEvidence.Circumstances circumstances(long now) {
        return new MacEvidence.Circumstances(
                !isSending(now),
                isSending(now) && port.sendingLinkCount(now) == 1,
                isSaturated() || (port.isRadio() && port.load().isNear(now)));
    }
}
