package org.starmesh.kernel.conntrack;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.starmesh.kernel.netlink.Ack;
import org.starmesh.kernel.netlink.NetlinkRequest;
import org.starmesh.kernel.netlink.NetlinkSocket;
import org.starmesh.kernel.sys.Errno;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.kernel.sys.Sysctl;

/** Connection tracking, through netlink. */
public final class Conntrack {
    private static final int SUBSYSTEM = 1 << 8;
    private static final int GET = 1;
    private static final int DELETE = 2;

    private Conntrack() {}

    public interface Choice {
        boolean includes(TrackedFlow flow) throws KernelException;
    }

    /** Returns how many flows it deleted. The next packet of each is treated as the first of a new flow. */
    public static int delete(int family, Choice choice) throws KernelException {
        if (!tracksAnyFlow()) {
            return 0;
        }
        try (NetlinkSocket socket = NetlinkSocket.open(NetlinkSocket.NETFILTER)) {
            List<TrackedFlow> chosen =
                    socket.dump("list the tracked connections", request(GET, NetlinkRequest.DUMP, family), message -> {
                        Optional<TrackedFlow> flow = TrackedFlow.decode(message);
                        return flow.isPresent() && choice.includes(flow.get()) ? flow : Optional.empty();
                    });
            int deleted = 0;
            for (Ack ack : socket.execute(chosen, flow -> flow.nameIn(request(DELETE, NetlinkRequest.ACK, family)))) {
                if (ack.errno() != Errno.ENOENT) {
                    ack.require("delete a tracked connection");
                    deleted++;
                }
            }
            return deleted;
        }
    }

    /** Asking by netlink would load the kernel's modules on a node that does without them. */
    private static boolean tracksAnyFlow() {
        try {
            return !Sysctl.of("net", "netfilter", "nf_conntrack_count").read().equals("0");
        } catch (IOException notLoaded) {
            return false;
        }
    }

    private static NetlinkRequest request(int type, int flags, int family) {
        return new NetlinkRequest(SUBSYSTEM | type, flags).int8(family).int8(0).int16(0);
    }
}
