package org.starmesh.core.auth;

import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Address;
import org.starmesh.core.DropReason;
import org.starmesh.core.Keyring;
import org.starmesh.core.Mismatch;
import org.starmesh.core.Peer;
import org.starmesh.core.output.Budget;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.wire.Header;
import org.starmesh.core.wire.MalformedException;
import org.starmesh.core.wire.Tlv;

/**
 * Admits a datagram if it is signed with a live key, comes from a session that has answered a challenge, and has not
 * been seen before. It needs no wall clock and nothing on disk: a restart is a new session.
 */
public final class Authenticator {
    private static final int MAX_SESSIONS = 4096;
    private static final long FORGET_MILLIS = 1_800_000;

    private static final long OVERTAKEN_MILLIS = 1000;
    private static final long ALIVE_MILLIS = 8000;

    /** A peer's session that has answered a challenge, and the counters seen from it since. */
    private static final class Proven {
        /**
         * The session in the high half, and the number of the sender's interface in the low half. RFC 8967 calls this
         * the index.
         */
        final long stream;

        final long generation;
        final ReplayWindow broadcasts;
        final ReplayWindow unicasts;
        final long provenAt;
        long heardAt;

        Proven(long stream, long generation, long broadcasts, long unicasts, long now) {
            provenAt = now;
            this.stream = stream;
            this.generation = generation;
            this.broadcasts = new ReplayWindow(broadcasts);
            this.unicasts = new ReplayWindow(unicasts);
        }
    }

    private final Signatures signatures;
    private final Outbox outbox;
    private final RandomGenerator random;

    /** The least recently heard first. */
    private final Map<Peer, Proven> proven = new LinkedHashMap<>();

    private final UnansweredChallenges unanswered = new UnansweredChallenges();
    private Keyring keyring = Keyring.NONE;
    private @Nullable Challenges challenges;
    private long generations;

    public Authenticator(Signatures signatures, Outbox outbox, RandomGenerator random) {
        this.signatures = signatures;
        this.outbox = outbox;
        this.random = random;
    }

    public void use(Keyring keys) {
        keyring = keys;
        signatures.use(keys);
        // Challenges are set up only once there is a key: loading the JDK's cryptography costs megabytes.
        if (challenges == null && keys.size() > 0) {
            challenges = new Challenges(random);
        }
    }

    /** Returns why the datagram must be dropped, if it must. */
    public Optional<DropReason> check(
            Peer from, Address ownAddress, Header header, byte[] datagram, List<Tlv> tlvs, long now)
            throws MalformedException {
        AuthTlvs auth = AuthTlvs.read(tlvs, datagram.length);
        Optional<DropReason> fault = Optional.empty();
        if (keyring.size() == 0) {
            if (auth.isPresent()) {
                outbox.mismatches().note(from, Mismatch.Kind.NO_KEY, now);
            } else {
                outbox.mismatches().clearKeys(from);
            }
        } else if (auth.counter() == null || !auth.isPresent()) {
            outbox.mismatches().note(from, Mismatch.Kind.UNSIGNED, now);
            fault = Optional.of(DropReason.UNSIGNED);
        } else if (!signatures.verify(
                datagram,
                auth.signedBytes(),
                auth.signatures(),
                from.address(),
                auth.counter().broadcast() ? null : ownAddress)) {
            outbox.mismatches().note(from, Mismatch.Kind.WRONG_KEY, now);
            fault = Optional.of(DropReason.WRONG_KEY);
        } else {
            outbox.mismatches().clearKeys(from);
            fault = checkFresh(from, header.session(), auth, auth.counter(), now);
        }
        // The checks run even while unsigned datagrams are accepted, so that every peer is proven by the time that keys
        // are enforced.
        return keyring.acceptsUnsigned() ? Optional.empty() : fault;
    }

    /** Checks only the signature of a datagram that has crossed routers. Its reader must guard against replay. */
    public Optional<DropReason> checkRouted(byte[] datagram, List<Tlv> tlvs) throws MalformedException {
        AuthTlvs auth = AuthTlvs.read(tlvs, datagram.length);
        if (keyring.acceptsUnsigned()
                || signatures.verify(datagram, auth.signedBytes(), auth.signatures(), null, null)) {
            return Optional.empty();
        }
        return Optional.of(auth.isPresent() ? DropReason.WRONG_KEY : DropReason.UNSIGNED);
    }

    private Optional<DropReason> checkFresh(
            Peer from, int session, AuthTlvs auth, AuthMessage.Counter counter, long now) {
        Challenges nonces = Objects.requireNonNull(challenges);
        forget(now);
        long stream = ((long) session << 32) | counter.interfaceNumber();
        Proven before = proven.get(from);
        long generation = before == null ? 0 : before.generation;
        Proven known = before != null && before.stream == stream
                ? before
                : auth.proofs().stream()
                        .filter(proof -> nonces.isRecent(proof.nonce(), from, stream, generation, now))
                        .findFirst()
                        .map(proof -> new Proven(stream, ++generations, proof.broadcasts(), counter.count() - 1, now))
                        .orElse(null);
        if (known != null && !(counter.broadcast() ? known.broadcasts : known.unicasts).admit(counter.count())) {
            // A broadcast that was sent just before the proof may arrive after it. It must be dropped, but is not
            // counted as a replay.
            return Optional.of(
                    counter.broadcast() && now - known.provenAt < OVERTAKEN_MILLIS
                            ? DropReason.UNPROVEN
                            : DropReason.REPLAY);
        }
        for (AuthMessage.Challenge challenge : auth.challenges()) {
            if (nonces.takeProofTurn(from, challenge.nonce(), now)) {
                outbox.unicast(from, new AuthMessage.Proof(challenge.nonce(), signatures.broadcasts()));
            }
        }
        Budget budget = outbox.budgetOn(from.interfaceName()).orElseThrow();
        budget.signedDatagramHeard(from, known != null);
        if (known == null) {
            if (!budget.allowsChallenge()) {
                return Optional.of(DropReason.UNPROVEN);
            }
            if (nonces.takeChallengeTurn(from, stream, now)) {
                outbox.unicast(from, new AuthMessage.Challenge(nonces.nonce(from, stream, generation, now)));
                budget.challengeSent(from);
            }
            if (counter.broadcast() && unanswered.countSighting(from, stream, counter.count(), now)) {
                // If two machines share an address, our challenges reach only one of them, and the other seems never to
                // answer.
                boolean isDuplicateAddress =
                        before != null && now - before.heardAt < ALIVE_MILLIS && before.stream >>> 32 != stream >>> 32;
                outbox.mismatches()
                        .note(from, isDuplicateAddress ? Mismatch.Kind.TWIN_NEIGHBORS : Mismatch.Kind.UNANSWERED, now);
            }
            return Optional.of(DropReason.UNPROVEN);
        }
        if (known != before) {
            unanswered.forget(from, stream);
            outbox.mismatches().clear(from, Mismatch.Kind.UNANSWERED);
        }
        known.heardAt = now;
        proven.remove(from);
        proven.put(from, known);
        return Optional.empty();
    }

    /**
     * Forgets the sessions that have long been silent, and the oldest in a full table. A forgotten peer is merely
     * challenged again.
     */
    private void forget(long now) {
        for (Iterator<Proven> oldest = proven.values().iterator(); oldest.hasNext(); oldest.remove()) {
            if (now - oldest.next().heardAt < FORGET_MILLIS && proven.size() < MAX_SESSIONS) {
                return;
            }
        }
    }
}
