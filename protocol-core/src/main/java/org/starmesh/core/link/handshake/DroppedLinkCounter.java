package org.starmesh.core.link.handshake;

import java.util.List;
import org.starmesh.core.RouterId;
import org.starmesh.core.link.message.LinkMessage;

/** Follows a neighbor's count of the links that it has given up, to tell whether ours was one of them. */
public final class DroppedLinkCounter {
    public enum Verdict {
        KEPT,
        GIVEN_UP,
        /** More were given up than the hello names. */
        UNKNOWN
    }

    /** Negative until the neighbor has told it. */
    private long count = -1;

    public Verdict update(LinkMessage.Hello hello, RouterId self) {
        long unseen = count < 0 ? 0 : Math.max(0, hello.losses() - count);
        count = Math.max(count, hello.losses());
        List<RouterId> lost = hello.lost();
        if (lost.subList((int) Math.max(0, lost.size() - unseen), lost.size()).contains(self)) {
            return Verdict.GIVEN_UP;
        }
        return unseen > lost.size() ? Verdict.UNKNOWN : Verdict.KEPT;
    }

    /** An answer shows that the link was still held at this count. */
    public void confirmAt(long losses) {
        count = losses;
    }

    public void forget() {
        count = -1;
    }
}
