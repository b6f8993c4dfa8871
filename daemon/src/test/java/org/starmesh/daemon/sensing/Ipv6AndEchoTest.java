package org.starmesh.daemon.sensing;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.starmesh.core.Address;
import org.starmesh.core.Event;
import org.starmesh.core.Peer;
import org.starmesh.kernel.socket.UdpSocket;

class Ipv6AndEchoTest extends OnACable {
    private InetAddress nearLinkLocal;
    private Peer farLinkLocal;

    private boolean addLinkLocalAddresses() throws Exception {
        cable.shell("ip address add fe80::1/64 dev near nodad");
        cable.atFarEnd(() -> cable.shell("ip address add fe80::2/64 dev far nodad"));
        nearLinkLocal = InetAddress.getByName("fe80::1");
        farLinkLocal =
                new Peer("near", Address.of(InetAddress.getByName("fe80::2").getAddress()));
        return sensors.interfaceUp(cable.link("near"), List.of(inet(NEAR), nearLinkLocal))
                .kernelProbes();
    }

    @Test
    void anIpv6PeerIsLearnedFromItsMulticastAndAnswersASolicitation() throws Exception {
        assertThat(addLinkLocalAddresses()).isTrue();
        InetAddress group = InetAddress.getByName("ff02::6d65:7368");
        UdpSocket near = keep(UdpSocket.open(cable.link("near"), PORT, group));
        UdpSocket far = keep(cable.atFarEnd(() -> UdpSocket.open(cable.link("far"), PORT, group)));
        ByteBuffer hello = ByteBuffer.allocate(1);
        far.broadcast(inet(farLinkLocal.address()), hello);
        awaitReadable(near.descriptor());
        UdpSocket.Datagram heard = near.receive().orElseThrow();
        assertThat(heard)
                .isEqualTo(
                        new UdpSocket.Datagram(inet(farLinkLocal.address()), PORT, 255, hello, heard.arrivedMicros()));
        assertThat(heard.arrivedMicros()).isPresent();
        assertThat(far.receive()).as("its own multicast").isEmpty();

        sensors.heard(farLinkLocal);
        assertThat(cable.shell("ip neigh show fe80::2")).contains(Cable.FAR_MAC);
        sensors.peerUp(farLinkLocal);
        sensors.probe(farLinkLocal);
        await(new Event.ProbeAnswered(farLinkLocal));
        assertThat(events).allMatch(Event.ProbeAnswered.class::isInstance);
    }

    @Test
    void aPeerThatWasNeverHeardIsAskedByBroadcast() throws Exception {
        addLinkLocalAddresses();
        for (Peer peer : List.of(FAR, farLinkLocal)) {
            sensors.probe(peer);
            await(new Event.ProbeAnswered(peer));
        }
    }

    @Test
    void orByUnicastIfTheKernelKnowsIt() throws Exception {
        addLinkLocalAddresses();
        cable.shell("ip neigh replace fe80::2 dev near nud stale lladdr " + Cable.FAR_MAC);
        cable.atFarEnd(() -> cable.shell("echo 1 >/proc/sys/net/ipv6/conf/far/drop_unicast_in_l2_multicast"));
        sensors.probe(farLinkLocal);
        await(new Event.ProbeAnswered(farLinkLocal));
    }

    @Test
    void withoutArpAProbeIsAnEchoAndNoData() throws Exception {
        cable.shell("ip link set near address " + Cable.FAR_MAC + " arp off");
        cable.atFarEnd(() -> cable.shell("ip link set far arp off"));
        assertThat(addLinkLocalAddresses()).isFalse();
        for (Peer peer : List.of(FAR, farLinkLocal)) {
            sensors.peerUp(peer);
            sensors.probe(peer);
            await(new Event.ProbeAnswered(peer));
            drain();
            sensors.peerDown(peer);
        }
        assertThat(events).containsExactly(new Event.ProbeAnswered(FAR), new Event.ProbeAnswered(farLinkLocal));

        events.clear();
        cable.shell("ping -c1 -W5 10.0.0.2; ping -c1 -W5 fe80::2%near");
        drain();
        assertThat(events).as("what someone else's ping yields").isEmpty();
    }
}
