package org.starmesh.kernel.wifi;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.netlink.GenericFamily;
import org.starmesh.kernel.netlink.NetlinkRequest;
import org.starmesh.kernel.netlink.NetlinkSocket;
import org.starmesh.kernel.sys.Errno;
import org.starmesh.kernel.sys.KernelException;

/**
 * What a wireless interface is set to do, and whether a P2P device shares its radio.
 *
 * @param typesBesideP2p the types of interface that the driver allows while a P2P device exists
 */
public record RadioUse(
        RadioInterface own, List<RadioInterface> p2pDevices, Set<RadioInterface.InterfaceType> typesBesideP2p) {
    private static final long MAX_WAIT_MILLIS = 1000;
    private static final String ATTEMPT = "ask the radio of ";

    /** Empty if the interface is not wireless. This may wait for the radio's firmware. It needs no privilege. */
    public static Optional<RadioUse> of(NetDevice device) throws KernelException {
        try (NetlinkSocket socket = NetlinkSocket.open(NetlinkSocket.GENERIC)) {
            Optional<GenericFamily> family = GenericFamily.find(socket, "nl80211");
            if (family.isEmpty()) {
                return Optional.empty();
            }
            if (!StationSocket.lockWithin(MAX_WAIT_MILLIS)) {
                throw new KernelException(ATTEMPT + device.name(), Errno.ETIMEDOUT);
            }
            try {
                return ask(socket, family.get().id(), device);
            } finally {
                StationSocket.REQUEST_LOCK.unlock();
            }
        } catch (KernelException failure) {
            if (failure.errno() == Errno.EPROTONOSUPPORT) {
                return Optional.empty();
            }
            throw failure;
        }
    }

    private static Optional<RadioUse> ask(NetlinkSocket socket, int familyId, NetDevice device) throws KernelException {
        String attempt = ATTEMPT + device.name();
        long startNanos = System.nanoTime();
        List<RadioInterface> own = socket.ask(
                        WifiDevice.request(familyId, Nl80211Codec.CMD_GET_INTERFACE, device),
                        RadioCodec::radioInterface)
                .items();
        if (own.isEmpty()) {
            return Optional.empty();
        }
        // A dump asks the firmware the same again with the kernel's RTNL lock held, so a slow one is spared that.
        if (TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - startNanos) > MAX_WAIT_MILLIS) {
            throw new KernelException(attempt, Errno.ETIMEDOUT);
        }
        List<RadioInterface> p2pDevices = socket.dump(
                attempt,
                dumpOfRadio(familyId, Nl80211Codec.CMD_GET_INTERFACE, device),
                message -> RadioCodec.radioInterface(message)
                        .filter(each -> each.type() == RadioInterface.InterfaceType.P2P_DEVICE));
        NetlinkRequest describe = dumpOfRadio(familyId, RadioCodec.CMD_GET_WIPHY, device)
                .attribute(RadioCodec.ATTR_SPLIT_WIPHY_DUMP, new byte[0]);
        Set<RadioInterface.InterfaceType> besideP2p =
                socket.dump(attempt, describe, RadioCodec::typesBesideP2p).stream()
                        .flatMap(Set::stream)
                        .collect(Collectors.toUnmodifiableSet());
        return Optional.of(new RadioUse(own.get(0), p2pDevices, besideP2p));
    }

    /** The kernel limits the dump to the radio that has this interface. */
    private static NetlinkRequest dumpOfRadio(int familyId, int command, NetDevice device) {
        return GenericFamily.request(familyId, command, NetlinkRequest.DUMP)
                .attribute(Nl80211Codec.ATTR_IFINDEX, device.index());
    }
}
