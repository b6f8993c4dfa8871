package org.starmesh.sim.network;

import java.nio.ByteBuffer;
import java.util.OptionalLong;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Address;
import org.starmesh.core.Event;
import org.starmesh.core.Peer;
import org.starmesh.core.StationCounters;
import org.starmesh.core.exchange.ReportMessage;
import org.starmesh.core.link.message.LinkMessage;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.Header;
import org.starmesh.core.wire.MalformedException;
import org.starmesh.core.wire.Tlv;

/** Hands frames to the medium, gives routers their samples of the data, and counts control traffic as whole Ethernet frames. */
public final class MacLayer {
    static final int UDP_FRAME_BYTES = 42;
    private static final int ARP_FRAME_BYTES = 42;

    private static final long HEARD_READING_MILLIS = 1000;

    private final Scheduler clock;
    private final RandomGenerator random;
    private Medium medium;
    private long controlBytes;
    private long probeFrames;
    private long greetingFrames;
    private @Nullable Function<SimulatedInterface.Reach, StationCounters> driver;
    private BiConsumer<SimulatedNode, ByteBuffer> listener = (_node, _payload) -> {};

    MacLayer(Scheduler clock, RandomGenerator random) {
        this.clock = clock;
        this.random = random;
        medium = new ChannelMedium(clock, random);
    }

    public void use(Medium chosen) {
        medium = chosen;
    }

    /** Makes senders read their station counters, as they do on Wi-Fi. */
    public void giveMacFeedback() {
        giveMacFeedback(this::honestCounters);
    }

    /** The same through a driver that may distort them. */
    public void giveMacFeedback(Function<SimulatedInterface.Reach, StationCounters> counters) {
        driver = counters;
    }

    public StationCounters honestCounters(SimulatedInterface.Reach reach) {
        return reach.counters(medium.megabits(reach), clock.now());
    }

    /** Shows the listener every control datagram as it is sent. */
    public void listen(BiConsumer<SimulatedNode, ByteBuffer> onDatagram) {
        listener = onDatagram;
    }

    public long controlBytes() {
        return controlBytes;
    }

    /** Liveness probes and their answers. */
    public long probeFrames() {
        return probeFrames;
    }

    /** Datagrams that only shake hands or tell a link's quality. */
    public long greetingFrames() {
        return greetingFrames;
    }

    void broadcast(SimulatedInterface from, boolean ipv4, ByteBuffer payload) {
        medium.broadcast(from, sent(from.node, payload), reach -> arrive(reach, ipv4, payload));
    }

    void unicast(SimulatedNode from, Peer to, ByteBuffer payload) {
        int bytes = sent(from, payload);
        SimulatedInterface.Reach reach = reach(from, to);
        if (reach != null) {
            medium.unicast(reach, bytes, false, () -> arrive(reach, to.address().isIpv4(), payload));
        }
    }

    private static boolean onlyGreets(ByteBuffer payload) {
        try {
            ByteReader in = new ByteReader(ByteReader.copyOf(payload));
            Header.readVersion(in);
            Header.read(in);
            boolean greets = false;
            for (Tlv tlv : Tlv.readAll(in)) {
                if (tlv.type() > ReportMessage.VERSION || tlv.type() == LinkMessage.LOSS_NOTICE) {
                    return false;
                }
                greets |= tlv.type() == LinkMessage.GREETING || tlv.type() == LinkMessage.GREETINGS;
            }
            return greets;
        } catch (MalformedException e) {
            throw new IllegalStateException("a router has sent a malformed datagram", e);
        }
    }

    void probe(SimulatedNode from, Peer to) {
        countProbe();
        SimulatedInterface.Reach there = reach(from, to);
        if (there != null && there.from.spec.kernelProbes()) {
            medium.unicast(there, ARP_FRAME_BYTES, false, () -> {
                countProbe();
                medium.unicast(there.back(), ARP_FRAME_BYTES, false, () -> from.receive(new Event.ProbeAnswered(to)));
            });
        }
    }

    private void countProbe() {
        probeFrames++;
        controlBytes += ARP_FRAME_BYTES;
    }

    /** Carries one data frame to the peer, and gives both ends their samples of it. */
    void data(
            SimulatedNode from, Peer to, Address destination, int bytes, Consumer<SimulatedInterface.Reach> onArrival) {
        SimulatedInterface.Reach reach = reach(from, to);
        if (reach == null) {
            return;
        }
        medium.unicast(reach, bytes, true, () -> {
            if (clock.now() - reach.receivedSampledAt >= Event.DATA_SAMPLE_MILLIS) {
                reach.receivedSampledAt = clock.now();
                reach.to.node.receive(new Event.DataReceived(reach.source(reach.isIpv4()), destination));
                reportIfLarge(reach.to, bytes);
            }
            onArrival.accept(reach);
        });
        if (clock.now() - reach.sentSampledAt >= Event.DATA_SAMPLE_MILLIS) {
            reach.sentSampledAt = clock.now();
            Peer listener = reach.back().source(reach.isIpv4());
            from.receive(new Event.DataSent(listener));
            reportIfLarge(reach.from, bytes);
            readStation(reach);
        }
    }

    private void readStation(SimulatedInterface.Reach reach) {
        if (driver != null) {
            reach.stationReadAt = clock.now();
            reach.from.node.receive(new Event.StationRead(reach.back().source(reach.isIpv4()), driver.apply(reach)));
        }
    }

    private static void reportIfLarge(SimulatedInterface nic, int bytes) {
        if (bytes >= Event.LargePacket.MIN_BYTES) {
            nic.node.receive(new Event.LargePacket(nic.spec.name()));
        }
    }

    void countAsControl(ByteBuffer sentAsData) {
        controlBytes += UDP_FRAME_BYTES + sentAsData.remaining();
    }

    /** Returns the frame's bytes. */
    private int sent(SimulatedNode from, ByteBuffer payload) {
        int bytes = UDP_FRAME_BYTES + payload.remaining();
        controlBytes += bytes;
        greetingFrames += onlyGreets(payload) ? 1 : 0;
        listener.accept(from, payload.duplicate());
        return bytes;
    }

    private void arrive(SimulatedInterface.Reach reach, boolean ipv4, ByteBuffer payload) {
        Event datagram = new Event.Datagram(reach.source(ipv4), payload, OptionalLong.of(clock.micros()));
        reach.to.node.receive(datagram);
        if (clock.now() - reach.back().stationReadAt >= HEARD_READING_MILLIS) {
            readStation(reach.back());
        }
        Channel channel = reach.channel;
        if (channel != null && channel.duplicated() > 0 && random.nextDouble() < channel.duplicated()) {
            clock.after(random.nextInt(2 * channel.mostDelayMillis()), () -> reach.to.node.receive(datagram));
        }
    }

    private static SimulatedInterface.@Nullable Reach reach(SimulatedNode from, Peer to) {
        return from.nic(to.interfaceName()).reach(to.address());
    }
}
