package org.starmesh.daemon.sensing;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Queue;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.starmesh.core.Address;
import org.starmesh.core.Event;
import org.starmesh.core.Peer;
import org.starmesh.daemon.base.PartContext;
import org.starmesh.kernel.IpAddresses;
import org.starmesh.kernel.socket.PacketTap;
import org.starmesh.kernel.sys.Poller;
import org.starmesh.text.Log;

/** Sensors at the near end of a cable, with a clock that the test moves. */
abstract class OnACable {
    static final int PORT = 61269;
    static final int DATA_PORT = 9;
    static final Address NEAR = Address.ipv4(0x0a000001);
    static final Peer FAR = new Peer("near", Address.ipv4(0x0a000002));

    final List<String> warnings = new ArrayList<>();
    final PartContext context = new PartContext(() -> this.now, new Log(warnings::add));
    final Queue<Event> events = context.events();
    final List<AutoCloseable> opened = new ArrayList<>();
    long now = 1_000;
    Cable cable;
    LinkSensors sensors;
    private Poller poller;
    private PacketTap farEnd;

    @BeforeEach
    void plugIn() throws Exception {
        cable = keep(new Cable());
        poller = keep(Poller.open());
        farEnd = keep(cable.atFarEnd(() -> PacketTap.open(cable.link("far"), TapFilters.nothing(), 4096)));
        sensors = keep(LinkSensors.open(PORT, context));
        assertThat(sensors.interfaceUp(cable.link("near"), List.of(inet(NEAR))).kernelProbes())
                .isTrue();
    }

    @AfterEach
    void unplug() throws Exception {
        Collections.reverse(opened);
        for (AutoCloseable each : opened) {
            each.close();
        }
        assertThat(warnings).isEmpty();
    }

    <T extends AutoCloseable> T keep(T resource) {
        opened.add(resource);
        return resource;
    }

    static InetAddress inet(Address address) {
        return IpAddresses.of(address.bytes());
    }

    /** Host 2 is the far end. Higher numbers are further hosts behind it, with MAC addresses to match. */
    static Peer host(int number) {
        return new Peer("near", Address.ipv4(0x0a000000 + number));
    }

    /** A UDP datagram with the on-link TTL, as a frame from one host to another. */
    void arrive(int fromHost, int toHost, int port) throws Exception {
        ByteBuffer frame = ByteBuffer.allocate(42);
        frame.putShort((short) 0x200)
                .putInt(toHost)
                .putShort((short) 0x200)
                .putInt(fromHost)
                .putShort((short) 0x800);
        frame.putInt(0x4500001c)
                .putInt(0)
                .putInt(0xff110000)
                .putInt(0x0a000000 + fromHost)
                .putInt(0x0a000000 + toHost);
        farEnd.sendUrgently(frame.putShort((short) port)
                .putShort((short) port)
                .putInt(0x80000)
                .flip());
    }

    void data(int fromHost, int frames) throws Exception {
        for (int i = 0; i < frames; i++) {
            arrive(fromHost, 1, DATA_PORT);
        }
    }

    void bringUp(int number) throws Exception {
        arrive(number, 1, PORT);
        awaitReadable(sensors.descriptor());
        sensors.heard(host(number));
        sensors.peerUp(host(number));
    }

    void awaitReadable(int descriptor) throws Exception {
        assertThat(poller.await(new int[] {descriptor}, 10_000))
                .as("input after " + events)
                .isNotEmpty();
    }

    boolean wouldWake() throws Exception {
        return poller.await(new int[] {sensors.descriptor()}, 0).length > 0;
    }

    void drain() throws Exception {
        while (wouldWake()) {
            sensors.read(sensors.descriptor());
        }
    }

    void await(Event event) throws Exception {
        while (!events.contains(event)) {
            awaitReadable(sensors.descriptor());
            sensors.read(sensors.descriptor());
        }
    }

    static Event dataFrom(int number) {
        return new Event.DataReceived(host(number), NEAR);
    }
}
