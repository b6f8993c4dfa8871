package org.starmesh.core.auth;

import java.nio.ByteBuffer;
import java.util.random.RandomGenerator;
import org.starmesh.core.Peer;
import org.starmesh.core.wire.ByteWriter;

/**
 * Makes and recognizes nonces without storing them, and rate-limits challenges and proofs in tables of fixed size. So
 * replayed datagrams, whose signatures are valid, cannot make memory grow.
 */
final class Challenges {
    private static final long NONCE_MILLIS = 5000;
    private static final long GAP_MILLIS = 100;
    private static final int SLOTS = 1024;

    private final Hmac secret;
    private final long[] challengeAllowedAt = new long[SLOTS];
    private final long[] proofAllowedAt = new long[SLOTS];

    Challenges(RandomGenerator random) {
        secret = new Hmac(
                new ByteWriter().u64(random.nextLong()).u64(random.nextLong()).toArray());
    }

    /**
     * A nonce is an HMAC of its context and the time. The generation changes with each proof accepted from the peer, so
     * no proof works twice.
     */
    long nonce(Peer peer, long stream, long generation, long now) {
        ByteWriter text = new ByteWriter()
                .u32(peer.interfaceName().hashCode())
                .bytes(peer.address().bytes());
        return ByteBuffer.wrap(secret.of(text.u64(stream)
                        .u64(generation)
                        .u64(Math.floorDiv(now, NONCE_MILLIS))
                        .toArray()))
                .getLong();
    }

    boolean isRecent(long nonce, Peer peer, long stream, long generation, long now) {
        return nonce == nonce(peer, stream, generation, now)
                || nonce == nonce(peer, stream, generation, now - NONCE_MILLIS);
    }

    /**
     * Returns whether a challenge may be sent now, and if so uses up the turn. Each session has its own turns, so that
     * replaying an old session does not block the live one.
     */
    boolean takeChallengeTurn(Peer peer, long stream, long now) {
        return takeTurn(challengeAllowedAt, peer.hashCode() + Long.hashCode(stream), now);
    }

    /**
     * Returns whether a proof may be sent now, and if so uses up the turn. Each nonce has its own turns, so that
     * replaying an old challenge does not block a new one.
     */
    boolean takeProofTurn(Peer peer, long nonce, long now) {
        return takeTurn(proofAllowedAt, peer.hashCode() + Long.hashCode(nonce), now);
    }

    private static boolean takeTurn(long[] allowedAt, int hash, long now) {
        int slot = Math.floorMod(hash, SLOTS);
        if (now < allowedAt[slot]) {
            return false;
        }
        allowedAt[slot] = now + GAP_MILLIS;
        return true;
    }
}
