package org.starmesh.daemon.status;

/** Something that keeps a node from working as it should, and how to mend it. */
public record Finding(Check check, String problem, String remedy) {
    /** The names are part of doctor's JSON. */
    public enum Check {
        DAEMON,
        CONFIG,
        KEY_FILE,
        ACCEPT_UNSIGNED,
        METRICS,
        INTERFACE,
        ADDRESS,
        BRIDGE,
        MESH_FORWARDING,
        NO_CELL,
        P2P_DEVICE,
        SYSCTL,
        UPLINK,
        DATA_PATH,
        NO_NEIGHBORS,
        ONE_WAY,
        BLOCKED,
        PEERS,
        ALLOWED_IPS,
        TUNNEL,
        IPV6,
        MISMATCH,
        DUPLICATE_ID,
        SHARED_PREFIX,
        ANNOUNCER,
        EXPORT,
        SHARED_ADDRESS,
        HIDDEN_ROUTE,
        NO_ROUTE,
        REDISTRIBUTION,
        FIREWALL,
        MTU,
        LIMIT,
        GONE,
        NO_ANSWER,
        LOST_LINK,
        POOR_LINK,
        SHARED_NAME
    }

    @Override
    public String toString() {
        return problem + "; " + remedy;
    }
}
