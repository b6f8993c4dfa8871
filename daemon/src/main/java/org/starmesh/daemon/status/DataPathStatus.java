package org.starmesh.daemon.status;

import java.util.Optional;

/**
 * The state of the on-demand modes' data path: the TUN device and the UDP port for data.
 *
 * @param device the TUN device's name, in the modes that have one
 * @param fault why the device or the data port could not be opened
 * @param offLink datagrams on the data port that were dropped because they did not come from the same link
 * @param unsent packets that the kernel refused to send
 */
public record DataPathStatus(
        Optional<String> device, int mtu, MeshPrefixes prefixes, Optional<String> fault, long offLink, long unsent) {

    public static final DataPathStatus NONE =
            new DataPathStatus(Optional.empty(), 0, MeshPrefixes.NONE, Optional.empty(), 0, 0);
}
