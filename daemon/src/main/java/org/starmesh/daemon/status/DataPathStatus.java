package org.starmesh.daemon.status;

import java.util.Optional;

/**
 * The data path at one moment. Immutable.
 *
 * @param device the TUN device's name, in the modes that have one
 * @param fault what keeps the device or a data port from being opened
 * @param offLink datagrams on the data port that had passed a router
 * @param unsent packets that the kernel would not take
 */
public record DataPathStatus(
        Optional<String> device, int mtu, MeshPrefixes prefixes, Optional<String> fault, long offLink, long unsent) {

    public static final DataPathStatus NONE =
            new DataPathStatus(Optional.empty(), 0, MeshPrefixes.NONE, Optional.empty(), 0, 0);
}
