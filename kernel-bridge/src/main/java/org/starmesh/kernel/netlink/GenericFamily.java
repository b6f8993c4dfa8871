package org.starmesh.kernel.netlink;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.starmesh.kernel.sys.KernelException;

/**
 * A family of generic netlink. Its id and those of its multicast groups are assigned when its module is loaded, so they
 * must be looked up.
 */
public record GenericFamily(String name, int id, Map<String, Integer> groups) {
    public static final int HEADER_BYTES = 4;

    private static final int GENL_ID_CTRL = 0x10;
    private static final int CTRL_CMD_GETFAMILY = 3;
    private static final int CTRL_ATTR_FAMILY_ID = 1;
    private static final int CTRL_ATTR_FAMILY_NAME = 2;
    private static final int CTRL_ATTR_MCAST_GROUPS = 7;
    private static final int CTRL_ATTR_MCAST_GRP_NAME = 1;
    private static final int CTRL_ATTR_MCAST_GRP_ID = 2;

    /** Lists all families, since asking for a missing one by name makes the kernel run modprobe. */
    public static Optional<GenericFamily> find(NetlinkSocket socket, String name) throws KernelException {
        NetlinkRequest request = request(GENL_ID_CTRL, CTRL_CMD_GETFAMILY, NetlinkRequest.DUMP);
        List<GenericFamily> found = socket.dump(
                "list the netlink families",
                request,
                message -> Optional.of(decode(message)).filter(family -> family.name.equals(name)));
        return found.isEmpty() ? Optional.empty() : Optional.of(found.get(0));
    }

    static GenericFamily decode(NetlinkMessage message) throws KernelException {
        Attributes attributes = new Attributes(message.body(), HEADER_BYTES);
        Attributes list = attributes.nested(CTRL_ATTR_MCAST_GROUPS);
        Map<String, Integer> groups = new HashMap<>();
        for (int i = 1; list.has(i); i++) {
            Attributes group = list.nested(i);
            groups.put(
                    group.string(CTRL_ATTR_MCAST_GRP_NAME).orElseThrow(Attributes::missing),
                    group.int32(CTRL_ATTR_MCAST_GRP_ID).orElseThrow(Attributes::missing));
        }
        return new GenericFamily(
                attributes.string(CTRL_ATTR_FAMILY_NAME).orElseThrow(Attributes::missing),
                attributes.uint16(CTRL_ATTR_FAMILY_ID).orElseThrow(Attributes::missing),
                groups);
    }

    /** Starts a request with the struct genlmsghdr: the command, version 1, and padding. */
    public static NetlinkRequest request(int familyId, int command, int flags) {
        return new NetlinkRequest(familyId, flags).int8(command).int8(1).int16(0);
    }
}
