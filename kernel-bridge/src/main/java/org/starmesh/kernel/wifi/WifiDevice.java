package org.starmesh.kernel.wifi;

import java.io.File;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.netlink.GenericFamily;
import org.starmesh.kernel.netlink.NetlinkMessage;
import org.starmesh.kernel.netlink.NetlinkRequest;
import org.starmesh.kernel.netlink.NetlinkSocket;
import org.starmesh.kernel.packet.Bpf;
import org.starmesh.kernel.sys.Errno;
import org.starmesh.kernel.sys.KernelException;

/** One wireless interface, through nl80211; {@link StationSocket} reads its counters. Needs no privilege. */
public final class WifiDevice implements AutoCloseable {
    private static final int EVENT_BUFFER_BYTES = 1 << 16;
    private static final long MAX_LOCK_WAIT_MILLIS = 20;

    private final NetDevice device;
    private final int familyId;
    private final NetlinkSocket requests;
    private final NetlinkSocket events;

    private WifiDevice(NetDevice device, int familyId, NetlinkSocket requests, NetlinkSocket events) {
        this.device = device;
        this.familyId = familyId;
        this.requests = requests;
        this.events = events;
    }

    /** Empty if the interface is not wireless, or the kernel has no nl80211. */
    public static Optional<WifiDevice> open(NetDevice device) throws KernelException {
        NetlinkSocket requests;
        try {
            requests = NetlinkSocket.open(NetlinkSocket.GENERIC);
        } catch (KernelException failure) {
            if (failure.errno() == Errno.EPROTONOSUPPORT) {
                return Optional.empty();
            }
            throw failure;
        }
        WifiDevice radio = null;
        try {
            GenericFamily family = GenericFamily.find(requests, "nl80211").orElse(null);
            if (family != null && (isListedAsRadio(device) || knowsInterface(requests, family, device))) {
                radio = new WifiDevice(device, family.id(), requests, subscribe(family));
            }
            return Optional.ofNullable(radio);
        } finally {
            if (radio == null) {
                requests.close();
            }
        }
    }

    /**
     * Whether this is an 802.11s interface whose MAC relays frames itself. Also false while another request is waiting
     * for a stuck firmware.
     */
    public boolean forwardsInMesh() throws KernelException {
        if (!StationSocket.lockWithin(MAX_LOCK_WAIT_MILLIS)) {
            return false;
        }
        try {
            NetlinkRequest request = request(familyId, Nl80211Codec.CMD_GET_MESH_CONFIG, device);
            return requests.ask(request, Nl80211Codec::meshForwarding).items().contains(true);
        } finally {
            StationSocket.REQUEST_LOCK.unlock();
        }
    }

    /** Readable while there are events to read. */
    public int descriptor() {
        return events.descriptor();
    }

    /**
     * Never blocks. Events that overflow the socket are lost silently, which is harmless because the stations' counters
     * show the same losses.
     */
    public List<StationEvent> readEvents() throws KernelException {
        List<StationEvent> read = new ArrayList<>();
        events.readNotifications(Nl80211Codec::event, read);
        read.removeIf(event -> event.interfaceIndex() != device.index());
        return read;
    }

    /**
     * Looks in sysfs, which unlike nl80211 cannot block behind a stuck firmware. A false answer is not final, because
     * sysfs may show another namespace.
     */
    private static boolean isListedAsRadio(NetDevice device) {
        return device.kind().isEmpty() && new File("/sys/class/net/" + device.name() + "/phy80211").exists();
    }

    private static boolean knowsInterface(NetlinkSocket socket, GenericFamily family, NetDevice device)
            throws KernelException {
        return socket.ask(request(family.id(), Nl80211Codec.CMD_GET_INTERFACE, device), Optional::of)
                .ack()
                .isOk();
    }

    private static NetlinkSocket subscribe(GenericFamily family) throws KernelException {
        Bpf filter = new Bpf().loadByte(NetlinkMessage.HEADER_BYTES);
        filter.ifAnyOf(List.of(Nl80211Codec.CMD_DEL_STATION, Nl80211Codec.CMD_NOTIFY_CQM), "wanted")
                .drop();
        filter.label("wanted").accept(Integer.MAX_VALUE);
        Integer group = family.groups().get("mlme");
        return NetlinkSocket.subscribe(
                NetlinkSocket.GENERIC, filter, EVENT_BUFFER_BYTES, group == null ? new int[0] : new int[] {group});
    }

    static NetlinkRequest request(int familyId, int command, NetDevice device) {
        return GenericFamily.request(familyId, command, NetlinkRequest.ACK)
                .attribute(Nl80211Codec.ATTR_IFINDEX, device.index());
    }

    @Override
    public void close() {
        requests.close();
        events.close();
    }
}
