package org.starmesh.daemon.sensing;

import java.nio.ByteBuffer;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.starmesh.core.Address;
import org.starmesh.core.Event;
import org.starmesh.core.Peer;
import org.starmesh.core.Router;
import org.starmesh.core.ip.IpHeader;
import org.starmesh.daemon.base.Clock;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.socket.PacketTap;
import org.starmesh.kernel.sys.KernelException;

/**
 * Reports the data on a tunnel with several peers, at most once in each sampling period for each peer and direction.
 * Frames there do not name their peer, so it is found from the far address: the destination of a packet that leaves, or
 * the source of one that arrives.
 *
 * <p>A busy address is muted in the socket's filter for the rest of the period, so that it hides no quieter peer.
 */
final class TunnelSampler implements AutoCloseable {
    private static final int BUFFER_BYTES = 32 * 1024;
    private static final int FRAMES_PER_READ = 32;

    /** Muting compiles a filter, which costs about as much as waking for this many frames. */
    private static final int MUTING_COST_FRAMES = 3;

    /** With more busy addresses than this, the whole tap is muted. */
    private static final int MAX_MUTED = 8;

    private record Flow(Peer peer, boolean isOutgoing) {}

    private final PacketTap tap;
    private final int controlPort;
    private final Clock clock;
    private final Function<Address, Optional<Peer>> peerBehind;
    private final Consumer<Event> samples;

    private final Set<Flow> reported = new HashSet<>();
    private final Set<Address> mutedDestinations = new HashSet<>();
    private final Set<Address> mutedSources = new HashSet<>();
    private boolean isOn;
    private int surplusFrames;
    private long periodEndMillis = Long.MIN_VALUE;

    TunnelSampler(
            NetDevice device,
            int controlPort,
            Clock clock,
            Function<Address, Optional<Peer>> peerBehind,
            Consumer<Event> samples)
            throws KernelException {
        tap = PacketTap.open(device, TapFilters.nothing(), BUFFER_BYTES);
        this.controlPort = controlPort;
        this.clock = clock;
        this.peerBehind = peerBehind;
        this.samples = samples;
    }

    int descriptor() {
        return tap.descriptor();
    }

    void setOn(boolean on) throws KernelException {
        if (on != isOn) {
            isOn = on;
            attachFilter();
        }
    }

    void read() throws KernelException {
        runDue();
        int mutedBefore = mutedCount();
        for (int i = 0; i < FRAMES_PER_READ; i++) {
            PacketTap.Frame frame = tap.receive().orElse(null);
            if (frame == null) {
                break;
            }
            if (isOn && IpHeader.isWhole(frame.bytes())) {
                sample(frame.bytes(), frame.type() == PacketTap.OUTGOING);
            }
        }
        if (mutedCount() != mutedBefore) {
            attachFilter();
        }
    }

    private void sample(ByteBuffer packet, boolean isOutgoing) {
        if (clock.nowMillis() >= periodEndMillis) {
            periodEndMillis = clock.nowMillis() + Event.DATA_SAMPLE_MILLIS;
            reported.clear();
            surplusFrames = 0;
        }
        Address far = isOutgoing ? IpHeader.destination(packet) : IpHeader.source(packet);
        Set<Address> muted = isOutgoing ? mutedDestinations : mutedSources;
        if (muted.contains(far)) {
            return;
        }
        Peer peer = peerBehind.apply(far).orElse(null);
        if (peer != null && reported.add(new Flow(peer, isOutgoing))) {
            samples.accept(
                    isOutgoing ? new Event.DataSent(peer) : new Event.DataReceived(peer, IpHeader.destination(packet)));
            if (IpHeader.lengthField(packet) >= Event.LargePacket.MIN_BYTES) {
                samples.accept(new Event.LargePacket(peer.interfaceName()));
            }
        } else if (++surplusFrames % MUTING_COST_FRAMES == 0) {
            muted.add(far);
        }
    }

    long nextWakeMillis() {
        return mutedCount() == 0 ? Router.NEVER : periodEndMillis;
    }

    void runDue() throws KernelException {
        if (clock.nowMillis() >= nextWakeMillis()) {
            mutedDestinations.clear();
            mutedSources.clear();
            attachFilter();
        }
    }

    private int mutedCount() {
        return mutedDestinations.size() + mutedSources.size();
    }

    private void attachFilter() throws KernelException {
        tap.setFilter(
                isOn && mutedCount() <= MAX_MUTED
                        ? TapFilters.tunnelData(controlPort, mutedDestinations, mutedSources)
                        : TapFilters.nothing());
    }

    @Override
    public void close() {
        tap.close();
    }
}
