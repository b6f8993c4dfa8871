package org.starmesh.core.auth;

import java.nio.ByteBuffer;
import java.util.random.RandomGenerator;
import org.starmesh.core.Peer;
import org.starmesh.core.wire.ByteWriter;

/**
 * Makes and recognizes nonces without remembering them, and paces challenges and proofs in a table of fixed size. So
 * replayed datagrams, whose signatures are good, cannot make memory grow.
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

    /** The generation changes with each proof accepted from the peer, so no proof works twice. */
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

    /** Paced by stream too, so that replaying an old run does not use up the turn of the live one. */
    boolean takeChallengeTurn(Peer peer, long stream, long now) {
        return takeTurn(challengeAllowedAt, peer.hashCode() + Long.hashCode(stream), now);
    }

    /** Likewise by nonce. */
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
