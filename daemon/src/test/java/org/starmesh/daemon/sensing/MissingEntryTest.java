package org.starmesh.daemon.sensing;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.starmesh.core.Address;
import org.starmesh.core.Event;
import org.starmesh.core.Peer;
import org.starmesh.kernel.socket.PacketTap;

/** The kernel has no entry for the far end, and gets no answer when it asks for one. */
class MissingEntryTest extends OnACable {
    private static final String FAR_IPV4 = "10.0.0.2";
    private static final String FAR_IPV6 = "fd00::2";

    @BeforeEach
    void silenceTheFarEnd() throws Exception {
        cable.atFarEnd(() -> cable.shell("ip address flush dev far"));
    }

    @ParameterizedTest
    @ValueSource(strings = {FAR_IPV4, FAR_IPV6})
    void waitingDataLeavesAndIsReported(String nextHop) throws Exception {
        bringUpAndForget();
        PacketTap wire = keep(cable.atFarEnd(() ->
                PacketTap.open(cable.link("far"), TapFilters.ethernetData(PORT, null, List.of(), List.of()), 65_536)));

        sendData(nextHop);

        awaitReadable(sensors.descriptor());
        drain();
        assertThat(entry(nextHop)).as("while a reply may still come").doesNotContain("lladdr");
        letTheKernelTry();
        await(new Event.DataSent(FAR));
        awaitReadable(wire.descriptor());
        assertThat(wire.receive().orElseThrow().type()).isEqualTo(PacketTap.TO_US);
        assertThat(entry(nextHop)).contains(Cable.FAR_MAC);
    }

    @ParameterizedTest
    @ValueSource(strings = {FAR_IPV4, FAR_IPV6})
    void theRequestAloneIsReportedEvenIfTheMacAddressIsUnknown(String nextHop) throws Exception {
        Peer peer = new Peer("near", address(nextHop));
        sensors.peerUp(peer);

        sendData(nextHop);

        awaitReadable(sensors.descriptor());
        letTheKernelTry();
        assertThat(events).containsExactly(new Event.DataSent(peer));
        assertThat(entry(nextHop)).doesNotContain("lladdr");
    }

    @ParameterizedTest
    @ValueSource(strings = {FAR_IPV4, FAR_IPV6})
    void aPeerThatIsDownIsLeftToTheKernel(String nextHop) throws Exception {
        bringUpAndForget();
        sensors.peerDown(FAR);

        sendData(nextHop);

        awaitReadable(sensors.descriptor());
        letTheKernelTry();
        assertThat(events).isEmpty();
        assertThat(entry(nextHop)).doesNotContain("lladdr");
    }

    @ParameterizedTest
    @ValueSource(strings = {FAR_IPV4, FAR_IPV6})
    void ourOwnBroadcastProbeIsNoData(String address) throws Exception {
        sensors.interfaceUp(cable.link("near"), List.of(inet(NEAR), InetAddress.getByName("fd00::1")));
        Peer peer = new Peer("near", address(address));
        sensors.peerUp(peer);

        sensors.probe(peer);

        letTheKernelTry();
        assertThat(events).isEmpty();
    }

    @Test
    void norIsTheRequestOfADeviceStackedOnOurs() throws Exception {
        bringUpAndForget();
        cable.shell("ip link add guest link near up type macvlan; ip route replace " + FAR_IPV4 + " dev guest");

        sendData(FAR_IPV4);

        awaitReadable(sensors.descriptor());
        letTheKernelTry();
        assertThat(events).isEmpty();
        assertThat(entry(FAR_IPV4)).isEmpty();
    }

    @Test
    void duplicateDetectionWakesNobody() throws Exception {
        cable.shell("echo 0 >/proc/sys/net/ipv6/conf/near/router_solicitation_delay; ip address add fd00::9 dev near");
        cable.shell("timeout 30 sh -c 'while ip address show to fd00::9 | grep -q tentative; do sleep 0.1; done'");

        assertThat(wouldWake()).isFalse();
    }

    private void letTheKernelTry() throws Exception {
        drain();
        now += 20;
        sensors.runDue();
    }

    private void bringUpAndForget() throws Exception {
        bringUp(2);
        sensors.alias(FAR, address(FAR_IPV6));
        cable.shell("ip neigh flush dev near");
        drain();
    }

    private static void sendData(String to) throws Exception {
        try (DatagramSocket socket = new DatagramSocket()) {
            socket.send(new DatagramPacket(new byte[1], 1, new InetSocketAddress(to, DATA_PORT)));
        }
    }

    private String entry(String address) throws Exception {
        return cable.shell("ip neigh show " + address + " dev near");
    }

    private static Address address(String text) throws Exception {
        return Address.of(InetAddress.getByName(text).getAddress());
    }
}
