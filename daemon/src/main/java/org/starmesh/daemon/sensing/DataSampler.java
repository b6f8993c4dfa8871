package org.starmesh.daemon.sensing;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Address;
import org.starmesh.core.Event;
import org.starmesh.core.Peer;
import org.starmesh.core.Router;
import org.starmesh.core.ip.IpHeader;
import org.starmesh.daemon.base.Clock;
import org.starmesh.kernel.MacAddress;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.packet.Bpf;
import org.starmesh.kernel.packet.Framing;
import org.starmesh.kernel.socket.PacketTap;
import org.starmesh.kernel.sys.Errno;
import org.starmesh.kernel.sys.KernelException;

/**
 * Reports the data on one interface, at most once in each sampling period for each flow. A flow here is one peer and
 * one direction.
 *
 * <p>After its sample, a fast flow is muted in the socket's filter for the rest of the period, so that it neither costs
 * time nor crowds slower flows out of the buffer. A flow that stays fast moves to {@link FlowTaps}, which needs no
 * further change of filter.
 */
final class DataSampler implements AutoCloseable {
    /** Stands for the only peer on a link whose frames carry no addresses. */
    static final MacAddress ANONYMOUS = new MacAddress(0);

    private static final int BUFFER_BYTES = 32 * 1024;
    private static final int FRAMES_PER_READ = 32;

    /** Muting and unmuting compile a filter each, which costs about as much as waking for this many frames. */
    private static final int MUTING_COST_FRAMES = 3;

    /** How long an unmuting may wait so as to share a filter with others. */
    private static final long COALESCE_MILLIS = Event.DATA_SAMPLE_MILLIS / 2;

    /** What fits in the 4,096 instructions of a filter, with room to spare. */
    private static final int MAX_FILTER_ENTRIES = 3_500;

    private static final int MIN_FILTER_ENTRIES = 32;

    /** A flow that is muted this many periods in a row is likely to go on. */
    private static final int LASTING_PERIODS = 4;

    private final PacketTap tap;
    private final FlowTaps<Flow> flowTaps;
    private final boolean addressed;
    private final int controlPort;
    private final Clock clock;
    private final Consumer<Event> samples;
    private final Map<MacAddress, Flow> sent = new HashMap<>();
    private final Map<MacAddress, Flow> received = new HashMap<>();
    private final List<Flow> muted = new ArrayList<>();

    /**
     * Frames from or to hosts that are not peers. The filter passes them only when it has no room to list all peers.
     * Muting this flow mutes the whole tap.
     */
    private final Flow strangers = new Flow(null);

    private int filterEntries = MAX_FILTER_ENTRIES;

    private static final class Flow {
        @Nullable
        Peer peer;

        long dueMillis = Long.MIN_VALUE;
        int surplus;
        boolean isMuted;
        int periodsMuted;

        Flow(@Nullable Peer peer) {
            this.peer = peer;
        }
    }

    DataSampler(NetDevice device, int controlPort, Clock clock, Consumer<Event> samples) throws KernelException {
        this.tap = PacketTap.open(device, TapFilters.nothing(), BUFFER_BYTES);
        this.flowTaps = new FlowTaps<>(device, clock);
        this.addressed = device.usesArp();
        this.controlPort = controlPort;
        this.clock = clock;
        this.samples = samples;
    }

    int descriptor() {
        return tap.descriptor();
    }

    void watch(Map<MacAddress, Peer> peers) throws KernelException {
        for (Map<MacAddress, Flow> flows : List.of(sent, received)) {
            // A flow whose peer has gone may keep its own tap until it ends. Without a peer it reports nothing.
            flows.values().forEach(flow -> flow.peer = null);
            flows.keySet().retainAll(peers.keySet());
            peers.forEach((mac, peer) -> flows.computeIfAbsent(mac, unused -> new Flow(peer)).peer = peer);
        }
        attachFilter();
    }

    void read() throws KernelException {
        boolean changed = false;
        for (int i = 0; i < FRAMES_PER_READ; i++) {
            PacketTap.Frame frame = tap.receive().orElse(null);
            if (frame == null) {
                break;
            }
            changed |= sample(frame);
        }
        if (changed) {
            attachFilter();
        }
    }

    long nextWakeMillis() {
        return Math.min(nextUnmutingMillis(), flowTaps.nextWakeMillis());
    }

    private long nextUnmutingMillis() {
        long first = Router.NEVER;
        for (Flow flow : muted) {
            first = Math.min(first, flow.dueMillis);
        }
        long wakeUp = first;
        for (Flow flow : muted) {
            if (flow.dueMillis - first <= COALESCE_MILLIS) {
                wakeUp = Math.max(wakeUp, flow.dueMillis);
            }
        }
        return wakeUp;
    }

    void runDue() throws KernelException {
        boolean changed = flowTaps.sampleIfDue((flow, frame) -> reportIfDue(flow, frame));
        if (clock.nowMillis() >= nextUnmutingMillis()) {
            muted.forEach(flow -> flow.isMuted = flow.dueMillis > clock.nowMillis());
            muted.removeIf(flow -> !flow.isMuted);
            changed = true;
        }
        if (changed) {
            attachFilter();
        }
    }

    /**
     * Reports the frame if its flow is due, and mutes a flow that is too fast. Returns whether the filter must change.
     */
    private boolean sample(PacketTap.Frame frame) {
        boolean outgoing = frame.type() == PacketTap.OUTGOING;
        int macOffset = outgoing ? TapFilters.DESTINATION_MAC : TapFilters.SOURCE_MAC;
        MacAddress mac = addressed ? MacAddress.read(frame.bytes(), macOffset) : ANONYMOUS;
        Flow flow = (outgoing ? sent : received).getOrDefault(mac, strangers);
        if (reportIfDue(flow, frame)
                || flow.isMuted
                || flowTaps.contains(flow)
                || ++flow.surplus <= 1
                || !isWorthMuting(flow)) {
            return false;
        }
        if (++flow.periodsMuted < LASTING_PERIODS
                || flow.peer == null
                || !flowTaps.add(flow, filterFor(mac, outgoing))) {
            mute(flow);
        }
        return true;
    }

    private boolean reportIfDue(Flow flow, PacketTap.Frame frame) {
        long nowMillis = clock.nowMillis();

        if (nowMillis < flow.dueMillis) {
            return false;
        }
        boolean stayedFast = flow.surplus > 1 && nowMillis < flow.dueMillis + 2 * Event.DATA_SAMPLE_MILLIS;
        flow.periodsMuted = stayedFast ? flow.periodsMuted : 0;
        flow.dueMillis = nowMillis + Event.DATA_SAMPLE_MILLIS;
        flow.surplus = 0;
        Peer peer = flow.peer;
        if (peer != null && frame.type() == PacketTap.OUTGOING) {
            samples.accept(new Event.DataSent(peer));
        } else if (peer != null) {
            destination(frame).ifPresent(address -> samples.accept(new Event.DataReceived(peer, address)));
        }
        if (peer != null && packetBytes(frame) >= Event.LargePacket.MIN_BYTES) {
            samples.accept(new Event.LargePacket(peer.interfaceName()));
        }
        return true;
    }

    /** Whether more frames are to be expected in the rest of the period than muting costs. */
    private boolean isWorthMuting(Flow flow) {
        long leftMillis = flow.dueMillis - clock.nowMillis();
        return flow.surplus * leftMillis >= MUTING_COST_FRAMES * (Event.DATA_SAMPLE_MILLIS - leftMillis);
    }

    private void mute(Flow flow) {
        if (!flow.isMuted) {
            flow.isMuted = true;
            muted.add(flow);
        }
    }

    /** The packet's size is read from its IP header, because the tap keeps only the start of a frame. */
    private int packetBytes(PacketTap.Frame frame) {
        return ipPacket(frame).map(IpHeader::lengthField).orElse(0);
    }

    private Optional<Address> destination(PacketTap.Frame frame) {
        return ipPacket(frame).map(IpHeader::destination);
    }

    private Optional<ByteBuffer> ipPacket(PacketTap.Frame frame) {
        int offset = Math.min(frame.bytes().limit(), addressed ? Framing.ETHERNET_HEADER_BYTES : 0);
        return Optional.of(frame.bytes().duplicate().position(offset)).filter(IpHeader::isWhole);
    }

    /** How long a filter may be depends on net.core.optmem_max and on the kernel's compiler, so we find it by trying. */
    private void attachFilter() throws KernelException {
        while (true) {
            try {
                tap.setFilter(filter());
                return;
            } catch (KernelException failure) {
                if (failure.errno() != Errno.ENOMEM || filterEntries == MIN_FILTER_ENTRIES) {
                    // Everything is marked as muted for one period. The unmuting then attaches the filter again, so a
                    // passing lack of memory does no lasting harm.
                    strangers.dueMillis = clock.nowMillis() + Event.DATA_SAMPLE_MILLIS;
                    mute(strangers);
                    throw failure;
                }
                int tried = Math.min(filterEntries, sent.size() + muted.size());
                filterEntries = Math.max(MIN_FILTER_ENTRIES, tried * 3 / 4);
                tap.setFilter(TapFilters.nothing());
            }
        }
    }

    private Bpf filter() {
        if (sent.isEmpty() || strangers.isMuted || muted.size() > filterEntries) {
            return TapFilters.nothing();
        }
        List<Integer> mutedSent = hashes(sent, true);
        List<Integer> mutedReceived = hashes(received, true);
        if (!addressed) {
            return TapFilters.anonymousData(controlPort, mutedSent.isEmpty(), mutedReceived.isEmpty());
        }
        boolean peersFit = sent.size() + muted.size() <= filterEntries;
        return TapFilters.ethernetData(controlPort, peersFit ? hashes(sent, false) : null, mutedSent, mutedReceived);
    }

    /** A filter that passes only the frames of one peer in one direction. */
    private Bpf filterFor(MacAddress mac, boolean outgoing) {
        List<Integer> peer = List.of(Bpf.hash(mac));
        return addressed
                ? TapFilters.ethernetData(controlPort, peer, outgoing ? List.of() : peer, outgoing ? peer : List.of())
                : TapFilters.anonymousData(controlPort, outgoing, !outgoing);
    }

    private List<Integer> hashes(Map<MacAddress, Flow> flows, boolean onlyMuted) {
        List<Integer> hashes = new ArrayList<>();
        flows.forEach((mac, flow) -> {
            if (flow.isMuted || flowTaps.contains(flow) || !onlyMuted) {
                hashes.add(Bpf.hash(mac));
            }
        });
        return hashes;
    }

    @Override
    public void close() {
        tap.close();
        flowTaps.close();
    }
}
