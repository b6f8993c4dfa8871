package org.starmesh.core.auth;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.wire.MalformedException;
import org.starmesh.core.wire.Tlv;

/** The TLVs of authentication in one datagram. */
record Seal(
        int signedBytes,
        List<byte[]> signatures,
        AuthMessage.@Nullable Counter counter,
        AuthMessage.@Nullable Challenge challenge,
        AuthMessage.@Nullable Proof proof) {
    static Seal read(List<Tlv> tlvs, int datagramBytes) throws MalformedException {
        int signedBytes = datagramBytes;
        List<byte[]> signatures = new ArrayList<>(0);
        AuthMessage.Counter counter = null;
        AuthMessage.Challenge challenge = null;
        AuthMessage.Proof proof = null;
        for (Tlv tlv : tlvs) {
            if (tlv.type() == AuthMessage.SIGNATURE) {
                signedBytes = Math.min(signedBytes, tlv.offset());
                signatures.add(tlv.value().rest());
            } else if (!signatures.isEmpty()) {
                throw new MalformedException("something follows the signatures");
            } else {
                AuthMessage message = AuthMessage.read(tlv.type(), tlv.value());
                counter = message instanceof AuthMessage.Counter found ? found : counter;
                challenge = message instanceof AuthMessage.Challenge found ? found : challenge;
                proof = message instanceof AuthMessage.Proof found ? found : proof;
            }
        }
        return new Seal(signedBytes, signatures, counter, challenge, proof);
    }

    boolean isPresent() {
        return !signatures.isEmpty();
    }
}
