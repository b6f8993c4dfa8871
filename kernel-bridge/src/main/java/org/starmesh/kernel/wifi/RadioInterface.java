package org.starmesh.kernel.wifi;

/**
 * One of the interfaces that share a radio. Not all of them are network devices: a P2P device is not.
 *
 * @param id the number that {@code iw wdev} takes
 * @param hasNetworkName whether a station has associated, or an IBSS interface has been told what to join. The kernel
 *     does not tell this of a mesh point.
 */
public record RadioInterface(long id, InterfaceType type, boolean hasNetworkName) {
    public enum InterfaceType {
        IBSS(1),
        STATION(2),
        MESH_POINT(7),
        P2P_DEVICE(10),
        OTHER(0);

        /** The value in enum nl80211_iftype. */
        final int number;

        InterfaceType(int number) {
            this.number = number;
        }
    }
}
