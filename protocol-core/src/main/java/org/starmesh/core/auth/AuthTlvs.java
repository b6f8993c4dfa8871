package org.starmesh.core.auth;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.wire.MalformedException;
import org.starmesh.core.wire.Tlv;

/** The TLVs of authentication in one datagram. */
record AuthTlvs(
        int signedBytes,
        List<byte[]> signatures,
        AuthMessage.@Nullable Counter counter,
        List<AuthMessage.Challenge> challenges,
        List<AuthMessage.Proof> proofs) {
    /**
     * The most challenges, and the most proofs, that are read. A datagram may hold several when a replay has drawn one
     * beside the live exchange.
     */
    private static final int MAX_OF_A_KIND = 16;

    static AuthTlvs read(List<Tlv> tlvs, int datagramBytes) throws MalformedException {
        int signedBytes = datagramBytes;
        List<byte[]> signatures = new ArrayList<>(0);
        AuthMessage.Counter counter = null;
        List<AuthMessage.Challenge> challenges = new ArrayList<>(0);
        List<AuthMessage.Proof> proofs = new ArrayList<>(0);
        for (Tlv tlv : tlvs) {
            if (tlv.type() == AuthMessage.SIGNATURE) {
                signedBytes = Math.min(signedBytes, tlv.offset());
                signatures.add(tlv.value().rest());
                continue;
            }
            if (!signatures.isEmpty()) {
                throw new MalformedException("something follows the signatures");
            }
            AuthMessage message = AuthMessage.read(tlv.type(), tlv.value());
            if (message instanceof AuthMessage.Counter found) {
                counter = found;
            } else if (message instanceof AuthMessage.Challenge challenge && challenges.size() < MAX_OF_A_KIND) {
                challenges.add(challenge);
            } else if (message instanceof AuthMessage.Proof proof && proofs.size() < MAX_OF_A_KIND) {
                proofs.add(proof);
            }
        }
        return new AuthTlvs(signedBytes, signatures, counter, challenges, proofs);
    }

    boolean isPresent() {
        return !signatures.isEmpty();
    }
}
