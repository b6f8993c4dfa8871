package org.starmesh.daemon.ondemand;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Queue;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Event;
import org.starmesh.core.ip.IpHeader;
import org.starmesh.kernel.socket.TunDevice;
import org.starmesh.kernel.sys.DescriptorSet;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.kernel.sys.Sysctl;

/** The TUN device, which gets the packets that have no route. It is made again if someone takes it away. */
final class CatchAllDevice implements AutoCloseable {
    /**
     * These keep the kernel from sending its own IPv6 packets on the device, and enable IPv6 where new interfaces lack
     * it by default.
     */
    private static final List<Map.Entry<String, String>> IPV6_SETTINGS =
            List.of(Map.entry("addr_gen_mode", "1"), Map.entry("accept_ra", "0"), Map.entry("disable_ipv6", "0"));

    private final String name;
    private final DescriptorSet descriptors;
    private @Nullable TunDevice device;

    CatchAllDevice(String name, DescriptorSet descriptors) {
        this.name = name;
        this.descriptors = descriptors;
    }

    /** Brings the device up, after creating it if it is missing. Returns whether it was created. */
    boolean createIfMissing(int mtu) throws KernelException {
        if (device != null && device.isIntact()) {
            device.bringUp(mtu);
            return false;
        }
        close();
        TunDevice fresh = TunDevice.create(name);
        try {
            descriptors.add(fresh.descriptor());
            IPV6_SETTINGS.forEach(setting -> trySet(setting.getKey(), setting.getValue()));
            fresh.bringUp(mtu);
        } catch (KernelException failure) {
            fresh.close();
            throw failure;
        }
        device = fresh;
        return true;
    }

    private void trySet(String setting, String value) {
        try {
            Sysctl.of("net", "ipv6", "conf", name, setting).write(value);
        } catch (IOException absentOrReadOnly) {
            // Without the setting the kernel sends link-local and multicast packets on the device. That is harmless,
            // since they are dropped when they are read.
        }
    }

    OptionalInt index() {
        return device == null ? OptionalInt.empty() : OptionalInt.of(device.index());
    }

    /** Does nothing if the descriptor is not this device's. */
    void read(int descriptor, ReceiveBuffer buffer, Queue<Event> events) {
        ByteBuffer memory = buffer.memory();
        try {
            while (device != null && device.descriptor() == descriptor && buffer.takeRead()) {
                int start = memory.position();
                if (!device.read(memory)) {
                    return;
                }
                ByteBuffer packet = memory.slice(start, memory.position() - start);
                if (IpHeader.isWhole(packet) && IpHeader.leavesTheLink(packet)) {
                    events.add(new Event.Unrouted(packet));
                }
            }
        } catch (KernelException deleted) {
            // The descriptor of a deleted device stays readable, and would make the loop spin. The kernel's event for
            // the deletion leads to a new device.
            close();
        }
    }

    /** Returns false while there is no device. */
    boolean write(ByteBuffer packet) throws KernelException {
        if (device != null) {
            device.write(packet);
        }
        return device != null;
    }

    @Override
    public void close() {
        if (device != null) {
            device.close();
            device = null;
        }
    }
}
