package org.starmesh.kernel.wifi;

import java.util.Arrays;
import java.util.EnumSet;
import java.util.Optional;
import java.util.Set;
import org.starmesh.kernel.netlink.Attributes;
import org.starmesh.kernel.netlink.GenericFamily;
import org.starmesh.kernel.netlink.NetlinkMessage;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.kernel.wifi.RadioInterface.InterfaceType;

/** Decodes nl80211's messages about a radio and its interfaces. */
final class RadioCodec {
    static final int CMD_GET_WIPHY = 1;
    static final int ATTR_SPLIT_WIPHY_DUMP = 174;

    private static final int CMD_NEW_WIPHY = 3;
    private static final int CMD_NEW_INTERFACE = 7;
    private static final int ATTR_IFTYPE = 5;
    private static final int ATTR_SSID = 52;
    private static final int ATTR_INTERFACE_COMBINATIONS = 120;
    private static final int ATTR_WDEV = 153;
    private static final int COMBINATION_LIMITS = 1;
    private static final int LIMIT_TYPES = 2;

    private RadioCodec() {}

    static Optional<RadioInterface> radioInterface(NetlinkMessage message) throws KernelException {
        Attributes attributes = new Attributes(message.body(), GenericFamily.HEADER_BYTES);
        if (message.unsignedByte(0) != CMD_NEW_INTERFACE) {
            return Optional.empty();
        }
        int number = attributes.int32(ATTR_IFTYPE).orElseThrow(Attributes::missing);
        return Optional.of(new RadioInterface(
                attributes
                        .value(ATTR_WDEV, Long.BYTES)
                        .orElseThrow(Attributes::missing)
                        .getLong(0),
                Arrays.stream(InterfaceType.values())
                        .filter(type -> type.number == number)
                        .findAny()
                        .orElse(InterfaceType.OTHER),
                attributes.has(ATTR_SSID)));
    }

    /**
     * The types that some interface combination of the driver lists together with a P2P device. A radio is described
     * in many messages, and the result is empty for those without the combinations.
     */
    static Optional<Set<InterfaceType>> typesBesideP2p(NetlinkMessage message) throws KernelException {
        Attributes attributes = new Attributes(message.body(), GenericFamily.HEADER_BYTES);
        if (message.unsignedByte(0) != CMD_NEW_WIPHY || !attributes.has(ATTR_INTERFACE_COMBINATIONS)) {
            return Optional.empty();
        }
        Set<InterfaceType> beside = EnumSet.noneOf(InterfaceType.class);
        for (Attributes combination : attributes.list(ATTR_INTERFACE_COMBINATIONS)) {
            Set<InterfaceType> together = EnumSet.noneOf(InterfaceType.class);
            for (Attributes limit : combination.list(COMBINATION_LIMITS)) {
                Attributes flags = limit.nested(LIMIT_TYPES);
                Arrays.stream(InterfaceType.values())
                        .filter(type -> flags.has(type.number))
                        .forEach(together::add);
            }
            if (together.remove(InterfaceType.P2P_DEVICE)) {
                beside.addAll(together);
            }
        }
        return Optional.of(beside);
    }
}
