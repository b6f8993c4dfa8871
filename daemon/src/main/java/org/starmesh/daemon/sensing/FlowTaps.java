package org.starmesh.daemon.sensing;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.starmesh.core.Event;
import org.starmesh.core.Router;
import org.starmesh.daemon.base.Clock;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.packet.Bpf;
import org.starmesh.kernel.socket.PacketTap;
import org.starmesh.kernel.sys.KernelException;

/**
 * Samples the few flows that stay fast, without changing a filter each period. Each flow has a tap of its own that
 * holds about one frame. The tap does not wake the loop, and is read once a period.
 */
final class FlowTaps<F> implements AutoCloseable {
    /** Every tap costs each frame of the interface one run of its filter. A relay between two peers needs four. */
    private static final int MAX_TAPS = 8;

    private static final int MIN_BUFFER_BYTES = 1;
    private static final int FRAMES_PER_LOOK = 8;
    private static final long CLOSING_GAP_MILLIS = 1000;

    private final NetDevice device;
    private final Clock clock;
    private final Map<F, PacketTap> busy = new LinkedHashMap<>();
    /**
     * Taps that are out of use. Closing one blocks for milliseconds, so they are closed one at a time, and only while
     * no flow is fast.
     */
    private final Deque<PacketTap> spare = new ArrayDeque<>();

    private long dueMillis = Router.NEVER;

    FlowTaps(NetDevice device, Clock clock) {
        this.clock = clock;
        this.device = device;
    }

    /** Returns false if all taps are in use or the kernel refuses another. */
    boolean add(F flow, Bpf filter) {
        if (busy.size() == MAX_TAPS) {
            return false;
        }
        try {
            if (spare.isEmpty()) {
                spare.add(PacketTap.open(device, TapFilters.nothing(), MIN_BUFFER_BYTES));
            }
            drain(spare.element(), frame -> {});
            spare.element().setFilter(filter);
        } catch (KernelException noTap) {
            return false;
        }
        busy.put(flow, spare.remove());
        dueMillis = Math.min(dueMillis, clock.nowMillis() + Event.DATA_SAMPLE_MILLIS);
        return true;
    }

    boolean contains(F flow) {
        return busy.containsKey(flow);
    }

    long nextWakeMillis() {
        return dueMillis;
    }

    /** Passes on the frames that wait, and drops each flow that has none. Returns whether a flow was dropped. */
    boolean sampleIfDue(BiConsumer<F, PacketTap.Frame> onFrame) throws KernelException {
        if (clock.nowMillis() < dueMillis) {
            return false;
        }
        dueMillis = clock.nowMillis() + Event.DATA_SAMPLE_MILLIS;
        int before = busy.size();
        if (before == 0 && !spare.isEmpty()) {
            spare.remove().close();
        }
        for (Map.Entry<F, PacketTap> each : new LinkedHashMap<>(busy).entrySet()) {
            if (!drain(each.getValue(), frame -> onFrame.accept(each.getKey(), frame))) {
                busy.remove(each.getKey());
                spare.add(each.getValue());
                each.getValue().setFilter(TapFilters.nothing());
            }
        }
        if (busy.isEmpty()) {
            dueMillis = spare.isEmpty() ? Router.NEVER : clock.nowMillis() + CLOSING_GAP_MILLIS;
        }
        return busy.size() < before;
    }

    private static boolean drain(PacketTap tap, Consumer<PacketTap.Frame> onFrame) throws KernelException {
        int frames = 0;
        for (; frames < FRAMES_PER_LOOK; frames++) {
            Optional<PacketTap.Frame> frame = tap.receive();
            if (frame.isEmpty()) {
                break;
            }
            onFrame.accept(frame.get());
        }
        return frames > 0;
    }

    @Override
    public void close() {
        busy.values().forEach(PacketTap::close);
        spare.forEach(PacketTap::close);
    }
}
