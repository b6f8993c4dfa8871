package org.starmesh.kernel.wifi;

import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;
import org.starmesh.kernel.MacAddress;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.netlink.GenericFamily;
import org.starmesh.kernel.netlink.NetlinkRequest;
import org.starmesh.kernel.netlink.NetlinkSocket;
import org.starmesh.kernel.sys.KernelException;

/** Asks radios about their stations, through nl80211. A request may wait for the firmware, for over a minute. */
public final class StationSocket implements AutoCloseable {
    /**
     * Held during a request. A second request to a radio that is stuck would wait with the kernel's RTNL lock held, and
     * so stop every change of a route.
     */
    static final ReentrantLock REQUEST_LOCK = new ReentrantLock();

    private @Nullable NetlinkSocket socket;
    private int familyId;

    /** Whether the caller now holds {@link #REQUEST_LOCK}. */
    static boolean lockWithin(long millis) {
        try {
            return REQUEST_LOCK.tryLock(millis, TimeUnit.MILLISECONDS);
        } catch (InterruptedException stopping) {
            Thread.currentThread().interrupt();
            return false;
        }
    }

    /** Empty if the driver does not know the station, or reports no stations at all. */
    public Optional<Station> read(NetDevice device, MacAddress mac) throws KernelException {
        if (socket == null) {
            socket = NetlinkSocket.open(NetlinkSocket.GENERIC);
        }
        if (familyId == 0) {
            familyId =
                    GenericFamily.find(socket, "nl80211").map(GenericFamily::id).orElse(0);
        }
        NetlinkRequest request = WifiDevice.request(familyId, Nl80211Codec.CMD_GET_STATION, device)
                .attribute(Nl80211Codec.ATTR_MAC, mac.bytes());
        REQUEST_LOCK.lock();
        try {
            Optional<Station> station =
                    socket.ask(request, Nl80211Codec::station).items().stream().findFirst();
            // After a miss, look the family up again: it gets a new id when its module is reloaded.
            familyId = station.isPresent() ? familyId : 0;
            return station;
        } finally {
            REQUEST_LOCK.unlock();
        }
    }

    @Override
    public void close() {
        if (socket != null) {
            socket.close();
        }
    }
}
