package org.starmesh.core.auth;

import java.security.MessageDigest;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Address;
import org.starmesh.core.Keyring;
import org.starmesh.core.output.Signer;
import org.starmesh.core.wire.ByteWriter;

/** Counts and signs our datagrams, and checks the signatures of others. */
public final class Signatures implements Signer {
    private List<Hmac> keys = List.of();
    private long broadcasts;
    private long unicasts;

    void use(Keyring keyring) {
        keys = keyring.keys().stream().map(Hmac::new).toList();
    }

    @Override
    public void sign(
            ByteWriter datagram, int interfaceNumber, @Nullable Address source, @Nullable Address destination) {
        if (keys.isEmpty()) {
            return;
        }
        if (source != null) {
            new AuthMessage.Counter(
                            destination == null ? ++broadcasts : ++unicasts, destination == null, interfaceNumber)
                    .writeTo(datagram);
        }
        byte[] covered = covered(datagram.toArray(), datagram.size(), source, destination);
        for (Hmac key : keys) {
            datagram.tlv(AuthMessage.SIGNATURE, new ByteWriter().bytes(key.of(covered)));
        }
    }

    /** Costs one HMAC for each of our keys, however many signatures the datagram holds. */
    boolean verify(
            byte[] datagram,
            int signedBytes,
            List<byte[]> signatures,
            @Nullable Address source,
            @Nullable Address destination) {
        byte[] covered = covered(datagram, signedBytes, source, destination);
        for (Hmac key : keys) {
            byte[] expected = key.of(covered);
            if (signatures.stream().anyMatch(signature -> MessageDigest.isEqual(expected, signature))) {
                return true;
            }
        }
        return false;
    }

    long broadcasts() {
        return broadcasts;
    }

    /**
     * The bytes that are signed. They include both addresses, so that a datagram is valid from no other sender and for
     * no other receiver.
     */
    private static byte[] covered(
            byte[] datagram, int length, @Nullable Address source, @Nullable Address destination) {
        byte[] from = source == null ? new byte[0] : source.bytes();
        byte[] to = destination == null ? new byte[0] : destination.bytes();
        return new ByteWriter()
                .u8(from.length)
                .bytes(from)
                .u8(to.length)
                .bytes(to)
                .bytes(datagram, 0, length)
                .toArray();
    }
}
