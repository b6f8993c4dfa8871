package org.starmesh.core.engine;

import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.DropReason;
import org.starmesh.core.Mismatch;
import org.starmesh.core.Peer;
import org.starmesh.core.Router;
import org.starmesh.core.link.Neighborhood;
import org.starmesh.core.link.message.LinkMessage.Claim;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.wire.Header;

/**
 * Finds a twin, that is another router with this router's id, anywhere in the mesh. Routing alone often cannot: each
 * twin just draws the traffic of the nodes nearest to it.
 *
 * <p>So every router floods a claim to its id soon after it joins, and rarely after that. A claim is tagged with part
 * of the session, which tells twins apart. A router that hears its own id under another tag starts an inquiry: it
 * claims several times in a row, so that a live twin answers.
 */
final class DuplicateIdDetector {
    private static final long[] JOINING_GAPS_MILLIS = {4000, 20_000};
    private static final long MIN_ROUTINE_GAP_MILLIS = 3_600_000;

    /** Keeps the bytes that each node relays for routine claims the same in a mesh of any size. */
    private static final long ROUTINE_MILLIS_PER_ROUTER = 120_000;

    private static final long INQUIRY_GAP_MILLIS = 3000;
    private static final int INQUIRY_CLAIMS = 4;
    private static final long MERGE_GAP_MILLIS = 600_000;
    private static final long ALARM_GAP_MILLIS = 45_000;
    private static final long REMEMBER_MILLIS = 1_800_000;
    private static final int CLAIMS_PER_ROUTER = 2;

    private final Header own;
    private final Outbox outbox;
    private final Neighborhood neighborhood;
    private final RandomGenerator random;

    /** When each claim was relayed, oldest first. */
    private final Map<Claim, Long> relayedAt = new LinkedHashMap<>();

    private long claimAt = Router.NEVER;
    private int claims;
    private int inquiriesLeft;
    private @Nullable Claim rival;
    private long rivalSince;
    private boolean twinConfirmed;
    private int routersAtClaim;
    private long mergeClaimAllowedAt;

    DuplicateIdDetector(Header own, Outbox outbox, Neighborhood neighborhood, RandomGenerator random) {
        this.own = own;
        this.outbox = outbox;
        this.neighborhood = neighborhood;
        this.random = random;
    }

    void neighborsChanged(long now) {
        if (claims == 0) {
            claimAt = Math.min(claimAt, now + JOINING_GAPS_MILLIS[0]);
        }
    }

    void receive(Peer from, Claim claim, long now) {
        forgetOldClaims(now);
        if (relayedAt.containsKey(claim) || (claim.router().equals(own.sender()) && claim.tag() == tag())) {
            return;
        }
        if (relayedAt.size() >= CLAIMS_PER_ROUTER * outbox.capacity().routers()) {
            outbox.tally().dropped(DropReason.LIMIT);
            return;
        }
        relayedAt.put(claim, now);
        neighborhood.floodClaim(claim, now);
        if (claim.router().equals(own.sender())) {
            receiveRivalClaim(from, claim, now);
        }
    }

    /**
     * One rival claim may be left over from this router's previous run. Only a claim under the same tag that arrives an
     * inquiry gap later proves a live twin.
     */
    private void receiveRivalClaim(Peer from, Claim claim, long now) {
        boolean known = rival != null && rival.tag() == claim.tag();
        rivalSince = known ? rivalSince : now;
        rival = claim;
        boolean live = now - rivalSince >= INQUIRY_GAP_MILLIS;
        if (live) {
            outbox.mismatches().note(from, Mismatch.Kind.DUPLICATE_ID, now);
        }
        claimAt = Math.min(claimAt, now + (live && twinConfirmed ? ALARM_GAP_MILLIS : INQUIRY_GAP_MILLIS));
        twinConfirmed = live;
        inquiriesLeft = INQUIRY_CLAIMS;
    }

    void poll(int routers, long now) {
        routersAtClaim = Math.min(routersAtClaim, routers);
        // A jump in the number of routers means that two meshes have merged. One twin's claim is enough, so only the
        // smaller mesh claims.
        if (routers > 1.5 * routersAtClaim + 1 && claims >= JOINING_GAPS_MILLIS.length) {
            routersAtClaim = routers;
            if (now >= mergeClaimAllowedAt) {
                mergeClaimAllowedAt = now + MERGE_GAP_MILLIS;
                inquiriesLeft = Math.max(1, inquiriesLeft);
                claimAt = Math.min(claimAt, now + INQUIRY_GAP_MILLIS);
            }
        }
        if (now < claimAt) {
            return;
        }
        routersAtClaim = routers;
        boolean urgent = claims < JOINING_GAPS_MILLIS.length || inquiriesLeft > 0;
        neighborhood.floodClaim(new Claim(own.sender(), tag(), claims++ % Claim.ROUNDS, urgent), now);
        inquiriesLeft = Math.max(0, inquiriesLeft - 1);
        long routine = Math.max(MIN_ROUTINE_GAP_MILLIS, routers * ROUTINE_MILLIS_PER_ROUTER);
        if (inquiriesLeft > 0) {
            claimAt = now + (twinConfirmed ? ALARM_GAP_MILLIS : INQUIRY_GAP_MILLIS);
        } else {
            claimAt = now
                    + (claims < JOINING_GAPS_MILLIS.length
                            ? JOINING_GAPS_MILLIS[claims]
                            : routine / 2 + random.nextLong(routine));
        }
    }

    long nextWake() {
        return claimAt;
    }

    private int tag() {
        return own.session() & 0xffff;
    }

    private void forgetOldClaims(long now) {
        for (Iterator<Long> oldest = relayedAt.values().iterator();
                oldest.hasNext() && now - oldest.next() > REMEMBER_MILLIS; ) {
            oldest.remove();
        }
    }
}
