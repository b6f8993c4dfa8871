package org.starmesh.sim;

import java.nio.ByteBuffer;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Address;
import org.starmesh.core.Event;
import org.starmesh.core.Peer;
import org.starmesh.core.StationCounters;

/** Carries frames over channels, and counts the control bytes as whole Ethernet frames. */
final class Air {
    static final int UDP_FRAME_BYTES = 42;
    private static final int ARP_FRAME_BYTES = 42;

    private final Scheduler clock;
    private final RandomGenerator random;
    private long controlBytes;
    private boolean macFeedback;
    private BiConsumer<Node, ByteBuffer> listener = (_node, _payload) -> {};

    Air(Scheduler clock, RandomGenerator random) {
        this.clock = clock;
        this.random = random;
    }

    /** Makes senders read their station counters, as they do on Wi-Fi. */
    void giveMacFeedback() {
        macFeedback = true;
    }

    /** Shows the listener every control datagram as it is sent. */
    void listen(BiConsumer<Node, ByteBuffer> onDatagram) {
        listener = onDatagram;
    }

    long controlBytes() {
        return controlBytes;
    }

    void broadcast(Nic from, boolean ipv4, ByteBuffer payload) {
        sent(from.node, payload);
        for (Nic.Reach reach : from.reaches.values()) {
            datagram(reach, ipv4, true, payload);
        }
    }

    void unicast(Node from, Peer to, ByteBuffer payload) {
        sent(from, payload);
        Nic.Reach reach = reach(from, to);
        if (reach != null) {
            datagram(reach, to.address().isIpv4(), false, payload);
        }
    }

    void probe(Node from, Peer to) {
        controlBytes += ARP_FRAME_BYTES;
        Nic.Reach there = reach(from, to);
        if (there != null && from.nic(to.interfaceName()).spec.kernelProbes()) {
            carry(there, false, ARP_FRAME_BYTES, () -> {
                controlBytes += ARP_FRAME_BYTES;
                Nic.Reach back = there.to.reach(from.nic(to.interfaceName()));
                carry(back, false, ARP_FRAME_BYTES, () -> from.handle(new Event.ProbeAnswered(to)));
            });
        }
    }

    /** Carries one data frame to the peer, and gives both ends their samples of it. */
    void data(Node from, Peer to, Address destination, int bytes, Consumer<Nic.Reach> onArrival) {
        Nic.Reach reach = reach(from, to);
        if (reach == null) {
            return;
        }
        boolean delivered = carry(reach, false, bytes, () -> {
            if (clock.now() - reach.receivedSampledAt >= Event.DATA_SAMPLE_MILLIS) {
                reach.receivedSampledAt = clock.now();
                reach.to.node.handle(new Event.DataReceived(reach.source(reach.isIpv4()), destination));
            }
            onArrival.accept(reach);
        });
        reach.framesSent++;
        reach.framesFailed += delivered ? 0 : 1;
        sampleSent(
                from,
                new Peer(to.interfaceName(), reach.isIpv4() ? reach.to.node.address() : reach.to.node.linkLocal()),
                reach);
    }

    private void sampleSent(Node sender, Peer to, Nic.Reach reach) {
        if (clock.now() - reach.sentSampledAt >= Event.DATA_SAMPLE_MILLIS) {
            reach.sentSampledAt = clock.now();
            sender.handle(new Event.DataSent(to));
            if (macFeedback) {
                StationCounters counters = new StationCounters(
                        OptionalLong.of(reach.framesSent),
                        OptionalLong.of(3 * reach.framesFailed),
                        OptionalLong.of(reach.framesFailed),
                        OptionalLong.empty(),
                        OptionalInt.empty(),
                        OptionalLong.empty());
                sender.handle(new Event.StationRead(to, counters));
            }
        }
    }

    private void sent(Node from, ByteBuffer payload) {
        countAsControl(payload);
        listener.accept(from, payload.duplicate());
    }

    void countAsControl(ByteBuffer payload) {
        controlBytes += UDP_FRAME_BYTES + payload.remaining();
    }

    private void datagram(Nic.Reach reach, boolean ipv4, boolean broadcast, ByteBuffer payload) {
        Channel channel = reach.channel;
        if (channel != null) {
            Runnable arrive = () -> reach.to.node.handle(new Event.Datagram(reach.source(ipv4), payload));
            int bytes = UDP_FRAME_BYTES + payload.remaining();
            if (carry(reach, broadcast, bytes, arrive) && random.nextDouble() < channel.duplicated()) {
                clock.after(1 + random.nextInt(2 * channel.mostDelayMillis()), arrive);
            }
        }
    }

    private boolean carry(Nic.Reach reach, boolean broadcast, int bytes, Runnable arrive) {
        Channel channel = reach.channel;
        boolean arrives = channel != null
                && reach.to.node.isPowered()
                && bytes <= channel.largestFrameBytes()
                && random.nextDouble() < (broadcast ? channel.broadcast() : channel.unicast());
        if (arrives && channel != null) {
            long waitMillis = reach.queue == null ? 0 : reach.queue.admit(bytes, clock.now());
            if (waitMillis < 0) {
                return false;
            }
            clock.after(
                    waitMillis
                            + 1L
                            + random.nextInt(channel.mostDelayMillis())
                            + (broadcast ? channel.broadcastHoldMillis() : 0),
                    arrive);
        }
        return arrives;
    }

    private static Nic.@Nullable Reach reach(Node from, Peer to) {
        return from.nic(to.interfaceName()).reach(to.address());
    }
}
