package org.starmesh.kernel.wifi;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Assumptions;
import org.starmesh.kernel.netlink.NetlinkMessage;
import org.starmesh.kernel.netlink.NetlinkSocket;
import org.starmesh.kernel.netlink.RawNetlink;

/** Reads what "lab/guest/run --capture" has recorded. */
final class Recordings {
    private Recordings() {}

    static <T> List<T> decodeAll(String name, NetlinkSocket.Decoder<T> decoder) throws IOException {
        List<NetlinkMessage> messages = recorded(name);
        int familyId = 0;
        for (NetlinkMessage message : messages) {
            boolean describesFamily = message.type() == 16 && message.unsignedByte(0) == 1;
            if (describesFamily && RawNetlink.family(message).groups().containsKey("mlme")) {
                familyId = RawNetlink.family(message).id();
            }
        }
        List<T> decoded = new ArrayList<>();
        for (NetlinkMessage message : messages) {
            if (message.type() == familyId) {
                decoder.decode(message).ifPresent(decoded::add);
            }
        }
        return decoded;
    }

    /** After a pcap file's 24 bytes, each record has 16 bytes of its own and 16 that name the netlink protocol. */
    static List<NetlinkMessage> recorded(String name) throws IOException {
        Assumptions.assumeTrue(
                ByteOrder.nativeOrder().equals(ByteOrder.LITTLE_ENDIAN), "the recordings are little-endian");
        ByteBuffer file = ByteBuffer.wrap(resource(name + ".pcap")).order(ByteOrder.LITTLE_ENDIAN);
        List<NetlinkMessage> messages = new ArrayList<>();
        for (int at = 24; at < file.limit(); at += 16 + file.getInt(at + 8)) {
            if (file.get(at + 31) == NetlinkSocket.GENERIC) {
                messages.addAll(RawNetlink.split(file.slice(at + 32, file.getInt(at + 8) - 16)));
            }
        }
        return messages;
    }

    static byte[] resource(String name) throws IOException {
        try (InputStream in = Recordings.class.getResourceAsStream("/nl80211/" + name)) {
            return in.readAllBytes();
        }
    }
}
