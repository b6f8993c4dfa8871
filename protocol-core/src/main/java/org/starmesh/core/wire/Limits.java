package org.starmesh.core.wire;

/** The largest sizes that the protocol allows. A router with little memory takes less; see {@code Capacity}. */
public final class Limits {
    public static final int ROUTERS = 20_000;

    /** Links to neighbors, up or not. */
    public static final int LINKS = 2048;

    /** Prefixes, not counting the host address that each router's id implies. */
    public static final int PREFIXES = 100_000;

    /** Directed links in the known topology. */
    public static final int TOPOLOGY_LINKS = 400_000;

    /** Links and prefixes in all the neighbors' reports together. */
    public static final int REPORTED_ENTRIES = 1_200_000;

    public static final int UPDATE_BYTES = 4 << 20;

    /** Fragments waiting for the rest of their update, from all neighbors together. */
    public static final int REASSEMBLY_BYTES = 16 << 20;

    private Limits() {}
}
