package org.starmesh.core.link.handshake;

import java.util.List;
import org.starmesh.core.RouterId;
import org.starmesh.core.link.message.LinkMessage;

/**
 * Follows the count of dropped links in a neighbor's hellos, to tell whether the neighbor has dropped its link to us.
 */
public final class DroppedLinkCounter {
    public enum Verdict {
        KEPT,
        DROPPED,
        /** More links were dropped than the hello names, so ours may be among them. */
        UNKNOWN
    }

    /** Negative until the neighbor has sent its count. */
    private long count = -1;

    public Verdict update(LinkMessage.Hello hello, RouterId self) {
        long unseen = count < 0 ? 0 : Math.max(0, hello.losses() - count);
        count = Math.max(count, hello.losses());
        List<RouterId> lost = hello.lost();
        if (lost.subList((int) Math.max(0, lost.size() - unseen), lost.size()).contains(self)) {
            return Verdict.DROPPED;
        }
        return unseen > lost.size() ? Verdict.UNKNOWN : Verdict.KEPT;
    }

    /** The neighbor has answered us with this count, so none of the drops up to it concerns our present link. */
    public void confirmAt(long losses) {
        count = losses;
    }

    public void forget() {
        count = -1;
    }
}
