package org.starmesh.core.exchange;

import java.util.Optional;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.exchange.ReportMessage.Span;
import org.starmesh.core.output.DatagramSize;
import org.starmesh.core.wire.MalformedException;

/**
 * Follows one run of one neighbor's reports. A difference is applied only whole and only to its own base; anything
 * else leads to a request, repeated until the copy is current.
 */
final class ReportSubscriber<R> {
    private static final long UNKNOWN = -1;
    private static final long REORDER_MILLIS = 10;
    private static final long RETRY_MILLIS = 200;
    private static final long SLOWEST_RETRY_MILLIS = 8000;
    private static final long REFUSED_RETRY_MILLIS = 15_000;
    private static final int QUICK_TRIES = 8;

    /** After this many fruitless requests, and again after as many more, large frames are suspected. */
    private static final int TRIES_PER_HALVING = 4;

    private final RouterId neighbor;
    private final ReportFormat<R> format;
    private final RandomGenerator random;
    private R held;
    private long heldVersion;
    private long announcedVersion = UNKNOWN;
    private @Nullable Reassembly partial;
    private long requestAt;
    private int fruitless;
    private int halvings;

    /** A new neighbor sends its report unasked, so the first request waits. */
    ReportSubscriber(RouterId neighbor, ReportFormat<R> format, RandomGenerator random, long now) {
        this.format = format;
        this.neighbor = neighbor;
        this.random = random;
        held = format.empty(neighbor);
        requestAt = now + RETRY_MILLIS;
    }

    /** Takes in a version, an update or a fragment. Returns the report if that brings a new one. */
    Optional<R> receive(ReportMessage message, long now) throws MalformedException {
        long before = heldVersion;
        try {
            if (message instanceof ReportMessage.Version version) {
                announcedVersion = version.version();
            } else if (message instanceof ReportMessage.Update update && applies(update.span())) {
                apply(update.span(), update.difference());
            } else if (message instanceof ReportMessage.Fragment fragment && applies(fragment.span())) {
                collect(fragment, now);
            }
        } finally {
            scheduleRequest(now);
        }
        return heldVersion == before ? Optional.empty() : Optional.of(held);
    }

    /** Asks at once, although the copy may well be current. */
    void doubt(long now) {
        announcedVersion = UNKNOWN;
        requestAt = now;
    }

    /** The last report could not be taken in. It is asked for again, slowly. */
    void refuse(long now) {
        held = format.empty(neighbor);
        heldVersion = 0;
        partial = null;
        requestAt = now + REFUSED_RETRY_MILLIS;
    }

    int partialBytes() {
        return partial == null ? 0 : partial.heldBytes();
    }

    long requestAt() {
        return requestAt;
    }

    ReportMessage.Request request(int roomBytes, long now) {
        fruitless++;
        if (fruitless % TRIES_PER_HALVING == 0 && (roomBytes >> halvings) > DatagramSize.LEAST_ROOM_BYTES) {
            halvings++;
        }
        long gap = RETRY_MILLIS << Math.max(0, Math.min(fruitless - QUICK_TRIES, 8));
        requestAt = now + Math.min(gap, SLOWEST_RETRY_MILLIS);
        int offset = partial == null ? 0 : partial.receivedBytes();
        return new ReportMessage.Request(
                heldVersion, roomBytes >> halvings, partial == null || offset == 0 ? null : partial.span(), offset);
    }

    /** An older version applies only if the neighbor insists on it, which frees a copy that garbage pushed ahead. */
    private boolean applies(Span span) {
        boolean wanted =
                span.version() > heldVersion || (span.version() == announcedVersion && span.version() != heldVersion);
        if (span.version() > heldVersion) {
            announcedVersion = Math.max(announcedVersion, span.version());
        }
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
        // Progress at a smaller size may have been luck, so the next request tries a larger one.
        halvings = Math.max(0, halvings - (fruitless > 0 ? 1 : 0));
        fruitless = 0;
        requestAt = now + (fragment.endsBurst() ? 0 : RETRY_MILLIS);
        if (partial.receivedBytes() >= fragment.totalBytes()) {
            byte[] body = partial.body();
            partial = null;
            requestAt = now + RETRY_MILLIS;
            apply(fragment.span(), format.decode(neighbor, body));
        }
    }

    private void apply(Span span, Delta difference) throws MalformedException {
        R base = span.base() == 0 ? format.empty(neighbor) : held;
        // If the difference does not fit, the copy itself may be wrong: only a whole report can mend that.
        heldVersion = 0;
        held = format.apply(base, difference);
        heldVersion = span.version();
        fruitless = 0;
        partial = null;
    }

    private void scheduleRequest(long now) {
        if (announcedVersion == heldVersion) {
            requestAt = Router.NEVER;
            fruitless = 0;
            halvings = 0;
        } else if (requestAt == Router.NEVER) {
            requestAt = now + REORDER_MILLIS + random.nextLong(REORDER_MILLIS);
        }
    }
}
