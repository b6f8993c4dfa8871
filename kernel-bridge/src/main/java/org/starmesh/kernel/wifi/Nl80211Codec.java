package org.starmesh.kernel.wifi;

import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.stream.Stream;
import org.starmesh.kernel.netlink.Attributes;
import org.starmesh.kernel.netlink.GenericFamily;
import org.starmesh.kernel.netlink.NetlinkMessage;
import org.starmesh.kernel.sys.KernelException;

/** Decodes nl80211's messages about stations and about the mesh configuration. */
final class Nl80211Codec {
    static final int CMD_GET_INTERFACE = 5;
    static final int CMD_GET_STATION = 17;
    static final int CMD_DEL_STATION = 20;
    static final int CMD_GET_MESH_CONFIG = 28;
    static final int CMD_NOTIFY_CQM = 64;
    static final int ATTR_IFINDEX = 3;
    static final int ATTR_MAC = 6;

    private static final int CMD_NEW_STATION = 19;
    private static final int ATTR_STA_INFO = 21;
    private static final int ATTR_MESH_CONFIG = 35;
    private static final int MESHCONF_FORWARDING = 19;
    private static final int ATTR_CQM = 94;
    private static final int CQM_PKT_LOSS_EVENT = 4;
    private static final int STA_INACTIVE_TIME = 1;
    private static final int STA_SIGNAL = 7;
    private static final int STA_TX_BITRATE = 8;
    private static final int STA_TX_PACKETS = 10;
    private static final int STA_TX_RETRIES = 11;
    private static final int STA_TX_FAILED = 12;
    private static final int STA_SIGNAL_AVG = 13;
    private static final int STA_EXPECTED_THROUGHPUT = 27;
    private static final int RATE_BITRATE = 1;
    private static final int RATE_BITRATE32 = 5;
    private static final long RATE_UNIT_BITS_PER_SECOND = 100_000;

    private Nl80211Codec() {}

    static Optional<Station> station(NetlinkMessage message) throws KernelException {
        Attributes attributes = new Attributes(message.body(), GenericFamily.HEADER_BYTES);
        if (message.unsignedByte(0) != CMD_NEW_STATION) {
            return Optional.empty();
        }
        Attributes info = attributes.nested(ATTR_STA_INFO);
        Attributes rate = info.nested(STA_TX_BITRATE);
        Optional<Integer> rateUnits = rate.has(RATE_BITRATE32) ? rate.int32(RATE_BITRATE32) : rate.uint16(RATE_BITRATE);
        return Optional.of(new Station(
                attributes.mac(ATTR_MAC).orElseThrow(Attributes::missing),
                unsigned(info.int32(STA_TX_PACKETS), 1),
                unsigned(info.int32(STA_TX_RETRIES), 1),
                unsigned(info.int32(STA_TX_FAILED), 1),
                unsigned(info.int32(STA_INACTIVE_TIME), 1),
                // A driver that has measured nothing yet says 0 dBm.
                Stream.concat(info.int8(STA_SIGNAL_AVG).stream(), info.int8(STA_SIGNAL).stream())
                        .filter(dbm -> dbm != 0)
                        .findFirst()
                        .map(OptionalInt::of)
                        .orElse(OptionalInt.empty()),
                unsigned(rateUnits, RATE_UNIT_BITS_PER_SECOND),
                unsigned(info.int32(STA_EXPECTED_THROUGHPUT), 1000)));
    }

    static Optional<StationEvent> event(NetlinkMessage message) throws KernelException {
        Attributes attributes = new Attributes(message.body(), GenericFamily.HEADER_BYTES);
        int command = message.unsignedByte(0);
        boolean loss = command == CMD_NOTIFY_CQM && attributes.nested(ATTR_CQM).has(CQM_PKT_LOSS_EVENT);
        if (!loss && command != CMD_DEL_STATION) {
            return Optional.empty();
        }
        return Optional.of(new StationEvent(
                attributes.int32(ATTR_IFINDEX).orElseThrow(Attributes::missing),
                attributes.mac(ATTR_MAC).orElseThrow(Attributes::missing),
                loss ? StationEvent.Kind.PACKET_LOSS : StationEvent.Kind.REMOVED));
    }

    static Optional<Boolean> meshForwarding(NetlinkMessage message) throws KernelException {
        return new Attributes(message.body(), GenericFamily.HEADER_BYTES)
                .nested(ATTR_MESH_CONFIG)
                .int8(MESHCONF_FORWARDING)
                .map(value -> value != 0);
    }

    private static OptionalLong unsigned(Optional<Integer> value, long unit) {
        return value.isPresent() ? OptionalLong.of(Integer.toUnsignedLong(value.get()) * unit) : OptionalLong.empty();
    }
}
