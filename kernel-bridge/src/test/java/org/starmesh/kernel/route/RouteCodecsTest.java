package org.starmesh.kernel.route;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.starmesh.kernel.InNamespace;
import org.starmesh.kernel.netlink.Damage;
import org.starmesh.kernel.netlink.NetlinkMessage;
import org.starmesh.kernel.netlink.NetlinkRequest;
import org.starmesh.kernel.netlink.NetlinkSocket;
import org.starmesh.kernel.netlink.RawNetlink;
import org.starmesh.kernel.packet.Bpf;
import org.starmesh.kernel.sys.Sysctl;

class RouteCodecsTest extends InNamespace {
    @Test
    void decodersSurviveWhatThisKernelSaysCutOrCorruptedAtEveryByte() throws Exception {
        here.ip("neigh add 10.0.0.2 dev a0 lladdr 02:00:00:00:00:02");
        netlink.apply(List.of(new RouteChange.Add(route("10.2.0.0", 16, via("10.0.0.2"), via("fe80::2")))));

        try (NetlinkSocket socket = NetlinkSocket.open(NetlinkSocket.ROUTE)) {
            for (int type : List.of(
                    InterfaceCodec.RTM_GETLINK,
                    InterfaceCodec.RTM_GETADDR,
                    InterfaceCodec.RTM_GETNEIGH,
                    RouteCodec.RTM_GETROUTE)) {
                NetlinkRequest request = new NetlinkRequest(type, NetlinkRequest.DUMP).int32(0);
                assertThat(socket.dump("list", request, Optional::of))
                        .isNotEmpty()
                        .allSatisfy(Damage::assertSurvived);
            }

            RawNetlink.send(socket, 0, RouteCodec.encode(new RouteChange.Add(route("10.2.0.1", 16))));
            List<NetlinkMessage> refusals = new ArrayList<>();
            socket.readNotifications(Optional::of, refusals);
            assertThat(refusals).singleElement().satisfies(Damage::assertSurvived);
        }
    }

    @Test
    void aSysctlEventMayBeCutOrCorruptedAtAnyByte() throws Exception {
        int ipv4Settings = 24;
        try (NetlinkSocket socket =
                NetlinkSocket.subscribe(NetlinkSocket.ROUTE, new Bpf().accept(65_536), 65_536, ipv4Settings)) {
            Sysctl filter = Sysctl.of("net", "ipv4", "conf", "a0", "rp_filter");
            filter.write(filter.read().equals("1") ? "0" : "1");
            List<NetlinkMessage> events = new ArrayList<>();
            socket.readNotifications(Optional::of, events);
            assertThat(events).singleElement().satisfies(Damage::assertSurvived);
            assertThat(KernelEvents.decode(events.get(0))).contains(new KernelEvent.SysctlChanged());
        }
    }
}
