package org.starmesh.daemon.sensing;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.starmesh.core.Event;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.packet.Arp;
import org.starmesh.kernel.packet.Bpf;
import org.starmesh.kernel.route.KernelEvents;
import org.starmesh.kernel.route.RouteNetlink;
import org.starmesh.kernel.socket.PacketTap;
import org.starmesh.kernel.socket.UdpSocket;

class ProbingTest extends OnACable {
    @Test
    void aPeerCanBeProbedAndAnsweredRightAfterItsFirstDatagram() throws Exception {
        UdpSocket near = keep(UdpSocket.open(cable.link("near"), PORT));
        UdpSocket far = keep(cable.atFarEnd(() -> UdpSocket.open(cable.link("far"), PORT)));
        Bpf arp = new Bpf()
                .load(Bpf.Field.ETHER_TYPE)
                .ifEqual(Arp.ETHER_TYPE, Bpf.NEXT, "no")
                .accept(64)
                .label("no")
                .drop();
        PacketTap watcher = keep(cable.atFarEnd(() -> PacketTap.open(cable.link("far"), arp, 65_536)));
        far.broadcast(inet(FAR.address()), ByteBuffer.allocate(1));
        awaitReadable(near.descriptor());

        sensors.heard(FAR);
        near.unicast(inet(NEAR), inet(FAR.address()), ByteBuffer.allocate(1));
        awaitReadable(far.descriptor());
        assertThat(watcher.receive()).as("ARP before the first unicast").isEmpty();

        sensors.probe(FAR);
        await(new Event.ProbeAnswered(FAR));
        PacketTap.Frame probe = watcher.receive().orElseThrow();
        assertThat(probe.type()).isEqualTo(PacketTap.TO_US);
        assertThat(probe.bytes().getInt(28)).as("the sender's address").isEqualTo(0x0a000001);
    }

    @Test
    void aProbePassesAQueueThatDropsEverything() throws Exception {
        bringUp(2);
        cable.shell("tc qdisc add dev near root pfifo limit 0; ! ping -c1 -W0.1 10.0.0.2");

        sensors.probe(FAR);

        await(new Event.ProbeAnswered(FAR));
    }

    @Test
    void aProbeOnADeadLinkIsJustUnanswered() throws Exception {
        bringUp(2);
        cable.shell("ip link set near down");
        sensors.probe(FAR);
        cable.shell("ip link del near");
        sensors.probe(FAR);

        drain();
        assertThat(events).isEmpty();
    }

    @Test
    void aPeerThatChangesItsMacAddressIsFollowed() throws Exception {
        bringUp(2);
        cable.atFarEnd(() -> cable.shell("ip link set far address 02:00:00:00:00:63"));
        keep(cable.atFarEnd(() -> UdpSocket.open(cable.link("far"), PORT)))
                .broadcast(inet(FAR.address()), ByteBuffer.allocate(1));
        awaitReadable(sensors.descriptor());

        sensors.heard(FAR);
        assertThat(cable.shell("ip neigh show 10.0.0.2")).endsWith("02:00:00:00:00:63 STALE");
        sensors.probe(FAR);
        data(0x63, 1);

        await(new Event.ProbeAnswered(FAR));
        await(dataFrom(2));
    }

    @Test
    void aProbeDoesNotUndoWhatTheKernelLearnedSinceThePeerWasHeard() throws Exception {
        bringUp(2);
        cable.shell("ip neigh replace 10.0.0.2 dev near lladdr 02:00:00:00:00:63 nud reachable");

        sensors.probe(FAR);

        assertThat(cable.shell("ip neigh show 10.0.0.2")).endsWith("02:00:00:00:00:63 REACHABLE");
    }

    @Test
    void aFailedResolutionIsReportedAndMendedWhenThePeerIsHeardAgain() throws Exception {
        KernelEvents kernel = keep(KernelEvents.open(keep(RouteNetlink.open())));
        bringUp(2);
        cable.shell("ip neigh change 10.0.0.2 dev near nud failed; ip neigh add 10.0.0.8 dev near nud failed");

        kernel.read().forEach(sensors::notice);
        assertThat(events).containsExactly(new Event.ResolutionFailed(FAR));

        sensors.heard(FAR);
        assertThat(cable.shell("ip neigh show 10.0.0.2")).endsWith(Cable.FAR_MAC + " STALE");
    }

    @Test
    void aFloodOfNewSendersNeitherFillsTheNeighborTableNorDisplacesAPeer() throws Exception {
        bringUp(2);
        for (int number = 3; number < 3 * PeerCache.MAX_STRANGERS; number++) {
            arrive(number, 1, PORT);
            sensors.heard(host(number));
        }

        assertThat(cable.shell("ip -4 neigh show").lines()).hasSizeLessThan(50);
        sensors.peerUp(host(3));
        data(3, 1);
        data(2, 1);
        drain();
        assertThat(events).containsExactly(dataFrom(2));
    }

    @Test
    void withoutTheRawCapabilityThereIsOneWarningAndNoProbe() throws Exception {
        sensors.interfaceDown("near");
        NetDevice near = cable.link("near");
        NetDevice loopback = cable.link("lo");
        List<Boolean> canProbe = new ArrayList<>();

        // Capabilities belong to a thread, so this one's loss ends with it.
        Thread unprivileged = new Thread(() -> {
            int[] version3 = {0x20080522, 0};
            Cable.libc("capset", version3, new int[6]);
            canProbe.add(sensors.interfaceUp(near, List.of(inet(NEAR))).kernelProbes());
            canProbe.add(sensors.interfaceUp(loopback, List.of(inet(NEAR))).kernelProbes());
            sensors.peerUp(FAR);
            sensors.probe(FAR);
        });
        unprivileged.start();
        unprivileged.join();

        assertThat(canProbe).containsExactly(false, false);
        assertThat(warnings).singleElement().asString().contains("CAP_NET_RAW");
        warnings.clear();
    }

    @Test
    void anInterfaceThatComesAndGoesLeavesNoSocketBehind() throws Exception {
        String packetSockets = "cat /proc/net/packet /proc/net/netlink | wc -l";
        String before = cable.shell(packetSockets);

        for (int i = 0; i < 5; i++) {
            sensors.interfaceDown("near");
            sensors.interfaceUp(cable.link("near"), List.of(inet(NEAR)));
        }

        assertThat(cable.shell(packetSockets)).isEqualTo(before);
    }
}
