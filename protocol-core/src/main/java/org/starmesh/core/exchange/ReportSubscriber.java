package org.starmesh.core.exchange;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.exchange.ReportMessage.Span;
import org.starmesh.core.link.timing.LinkTiming;
import org.starmesh.core.output.DatagramSize;
import org.starmesh.core.wire.MalformedException;

/**
 * Keeps a copy of one neighbor's report, for one session of that neighbor. A delta is applied only whole and only to
 * its own base version. Anything else leads to a request, which is repeated until the copy is current.
 */
final class ReportSubscriber<R> {
    private static final long UNKNOWN = -1;
    private static final long REORDER_MILLIS = 10;
    private static final long MAX_RETRY_MILLIS = 8000;
    private static final long REFUSED_RETRY_MILLIS = 15_000;

    private static final int STALLED_TRIES = 2;

    /** The link may be losing large frames, so the fragment size is halved after every so many unanswered requests. */
    private static final int TRIES_PER_HALVING = 3;

    private static final int LOSSY_TRIES_PER_HALVING = 8;

    /** Progress at a smaller size may have been luck, so after this many fragments a larger one is tried. */
    private static final int FRAGMENTS_PER_DOUBLING = 8;

    /** A fragment size that has arrived before is halved only after this many unanswered requests. */
    private static final int TRIES_AT_PROVEN_SIZE = 16;

    private final RouterId neighbor;
    private final ReportFormat<R> format;
    private LinkTiming timing;
    private R held;
    private long heldVersion;
    private long announcedVersion = UNKNOWN;
    private @Nullable Reassembly partial;
    private long requestAt;
    private int unansweredRequests;
    private int halvings;
    private int fragments;
    private int provenBytes;

    /** Whether the next request asks for more of a delta whose latest burst has just arrived. */
    private boolean continues;

    /** How long the last fragment took, which on a slow link is much more than a round trip. */
    private long fragmentMillis;

    private long progressAt;

    /** A new neighbor sends its report unasked, so the first request waits. */
    ReportSubscriber(RouterId neighbor, ReportFormat<R> format, LinkTiming timing, long now) {
        this.format = format;
        this.neighbor = neighbor;
        this.timing = timing;
        held = format.empty(neighbor);
        requestAt = now + retryMillis() + timing.budget().waitAfter(0);
    }

    /** Called when the neighbor is reached over another link. */
    void setTiming(LinkTiming other) {
        timing = other;
    }

    private long retryMillis() {
        return timing.retryMillis(
                        Math.max(1, unansweredRequests),
                        unansweredRequests < TRIES_AT_PROVEN_SIZE ? timing.maxRetryMillis() : MAX_RETRY_MILLIS)
                + (partial == null ? timing.queueingMillis() : 2 * Math.max(timing.queueingMillis(), fragmentMillis));
    }

    /** Takes in a version, an update or a fragment. Returns the report if that brings a new one. */
    Optional<R> receive(ReportMessage message, long now) throws MalformedException {
        long before = heldVersion;
        try {
            if (message instanceof ReportMessage.Version version) {
                announcedVersion = version.version();
            } else if (message instanceof ReportMessage.Update update) {
                noteVersion(update.span());
                if (applies(update.span())) {
                    apply(update.span(), update.delta());
                }
            } else if (message instanceof ReportMessage.Fragment fragment) {
                noteVersion(fragment.span());
                if (applies(fragment.span())) {
                    collect(fragment, now);
                }
            }
        } finally {
            scheduleRequest(now);
        }
        return heldVersion == before ? Optional.empty() : Optional.of(held);
    }

    /** Schedules a request at once, although the copy may be current. */
    void requestNow(long now) {
        announcedVersion = UNKNOWN;
        requestAt = now;
    }

    /** Discards the copy, which passed a limit, and asks for the report again after a long wait. */
    void refuse(long now) {
        held = format.empty(neighbor);
        heldVersion = 0;
        partial = null;
        requestAt = now + REFUSED_RETRY_MILLIS;
    }

    int partialBytes() {
        return partial == null ? 0 : partial.heldBytes();
    }

    /** The length of the delta that is arriving in fragments, or 0. */
    int expectedBytes() {
        return partial == null ? 0 : partial.claimedBytes();
    }

    boolean isReassembling() {
        return partial != null && requestAt != Router.NEVER;
    }

    boolean hasStalled() {
        return unansweredRequests > STALLED_TRIES;
    }

    boolean continues() {
        return continues;
    }

    long requestAt() {
        return continues ? requestAt : Math.max(requestAt, timing.budget().freeAt());
    }

    ReportMessage.Request request(int roomBytes, long now) {
        unansweredRequests++;
        provenBytes = unansweredRequests < TRIES_AT_PROVEN_SIZE ? provenBytes : 0;
        if (unansweredRequests % (timing.losesFrames() ? LOSSY_TRIES_PER_HALVING : TRIES_PER_HALVING) == 0
                && (roomBytes >> halvings) > Math.max(provenBytes, DatagramSize.MIN_ROOM_BYTES)) {
            halvings++;
        }
        continues = false;
        requestAt = now + retryMillis();
        int offset = partial == null ? 0 : partial.receivedBytes();
        return new ReportMessage.Request(
                heldVersion, roomBytes >> halvings, partial == null || offset == 0 ? null : partial.span(), offset);
    }

    /** A delta shows that its version exists, even if its base is one that this router lacks. */
    private void noteVersion(Span span) {
        if (span.version() > heldVersion) {
            announcedVersion = Math.max(announcedVersion, span.version());
        }
    }

    /**
     * A version below the one held applies only if the neighbor has announced it. That repairs a copy whose version a
     * corrupt or forged update has pushed ahead.
     */
    private boolean applies(Span span) {
        boolean wanted =
                span.version() > heldVersion || (span.version() == announcedVersion && span.version() != heldVersion);

        return wanted && (span.base() == 0 || span.base() == heldVersion);
    }

    private void collect(ReportMessage.Fragment fragment, long now) throws MalformedException {
        if (partial == null
                || (!fragment.span().equals(partial.span())
                        && (fragment.offset() == 0 || partial.receivedBytes() == 0))) {
            partial = new Reassembly(fragment.span());
        }
        if (!partial.add(fragment)) {
            return;
        }
        provenBytes = Math.max(provenBytes, fragment.content().remaining());
        if (++fragments % FRAGMENTS_PER_DOUBLING == 0) {
            halvings = Math.max(0, halvings - 1);
        }
        long slowest = (long) (fragment.content().remaining() / timing.slowestBytesPerMilli());
        // After a repeated request it is unknown which one was answered, so the estimate is doubled instead of
        // measured.
        long sample = unansweredRequests > 1 ? 2 * fragmentMillis + REORDER_MILLIS : now - progressAt;
        fragmentMillis = fragment.offset() == 0 ? slowest : Math.min(sample, slowest);
        progressAt = now;
        unansweredRequests = 0;
        continues = fragment.endsBurst();
        requestAt = now + (continues ? 0 : retryMillis());
        timing.backlog().expect(this, fragmentMillis, now);
        if (partial.receivedBytes() >= fragment.totalBytes()) {
            byte[] body = partial.body();
            partial = null;
            continues = false;
            requestAt = now + retryMillis();
            apply(fragment.span(), format.decode(neighbor, body));
        }
    }

    private void apply(Span span, Delta delta) throws MalformedException {
        R base = span.base() == 0 ? format.empty(neighbor) : held;
        // If applying fails, the copy itself may be wrong. Version 0 then makes the next request fetch the whole
        // report.
        heldVersion = 0;
        held = format.apply(base, delta);
        heldVersion = span.version();
        unansweredRequests = 0;
        partial = null;
    }

    private void scheduleRequest(long now) {
        if (announcedVersion == heldVersion) {
            requestAt = Router.NEVER;
            continues = false;
            unansweredRequests = 0;
            halvings = 0;
        } else if (requestAt == Router.NEVER) {
            requestAt = now + REORDER_MILLIS + timing.jitterMillis();
        }
    }
}
