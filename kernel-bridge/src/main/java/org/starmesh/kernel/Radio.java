package org.starmesh.kernel;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** One wireless interface, through nl80211. Needs no privilege. */
public final class Radio implements AutoCloseable {
    private static final int EVENT_BUFFER_BYTES = 1 << 16;

    private final Link link;
    private final int familyId;
    private final NetlinkSocket requests;
    private final NetlinkSocket events;

    private Radio(Link link, int familyId, NetlinkSocket requests, NetlinkSocket events) {
        this.link = link;
        this.familyId = familyId;
        this.requests = requests;
        this.events = events;
    }

    /** Empty if the link is not wireless, which none is in a kernel without nl80211. */
    public static Optional<Radio> open(Link link) throws KernelException {
        NetlinkSocket requests;
        try {
            requests = NetlinkSocket.open(NetlinkSocket.GENERIC);
        } catch (KernelException failure) {
            if (failure.errno() == Errno.EPROTONOSUPPORT) {
                return Optional.empty();
            }
            throw failure;
        }
        Radio radio = null;
        try {
            GenericFamily family = GenericFamily.find(requests, "nl80211").orElse(null);
            if (family != null && knowsInterface(requests, family, link)) {
                radio = new Radio(link, family.id(), requests, subscribe(family));
            }
            return Optional.ofNullable(radio);
        } finally {
            if (radio == null) {
                requests.close();
            }
        }
    }

    /** Empty if the driver has no such station, or tells nothing of stations. */
    public Optional<Station> station(MacAddress mac) throws KernelException {
        NetlinkRequest request =
                request(familyId, Nl80211Codec.CMD_GET_STATION, link).attribute(Nl80211Codec.ATTR_MAC, mac.bytes());
        List<Station> found = requests.ask(request, Nl80211Codec::station).items();
        return found.isEmpty() ? Optional.empty() : Optional.of(found.get(0));
    }

    /** Whether this is an 802.11s interface whose MAC relays frames itself. */
    public boolean forwardsInMesh() throws KernelException {
        NetlinkRequest request = request(familyId, Nl80211Codec.CMD_GET_MESH_CONFIG, link);
        return requests.ask(request, Nl80211Codec::meshForwarding).items().contains(true);
    }

    /** Readable while events wait. */
    public int descriptor() {
        return events.descriptor();
    }

    /** Never blocks. Events that overflow the socket are lost without notice; the counters tell the same. */
    public List<StationEvent> readEvents() throws KernelException {
        List<StationEvent> read = new ArrayList<>();
        events.readNotifications(Nl80211Codec::event, read);
        read.removeIf(event -> event.interfaceIndex() != link.index());
        return read;
    }

    private static boolean knowsInterface(NetlinkSocket socket, GenericFamily family, Link link)
            throws KernelException {
        return socket.ask(request(family.id(), Nl80211Codec.CMD_GET_INTERFACE, link), Optional::of)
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

    private static NetlinkRequest request(int familyId, int command, Link link) {
        return GenericFamily.request(familyId, command, NetlinkRequest.ACK)
                .attribute(Nl80211Codec.ATTR_IFINDEX, link.index());
    }

    @Override
    public void close() {
        requests.close();
        events.close();
    }
}
