package org.starmesh.core;

/**
 * How much a router takes from the network before it refuses more. With little memory that is less than the protocol
 * allows. docs/running/security.md lists the limits.
 */
public final class Capacity {
    private static final int MAX_ROUTERS = 20_000;
    private static final int MAX_LINKS = 2048;
    private static final int MAX_PREFIXES = 100_000;
    private static final int MAX_TOPOLOGY_LINKS = 400_000;
    private static final int MAX_REPORTED_ENTRIES = 1_200_000;
    private static final int MAX_UPDATE_BYTES = 4 << 20;
    private static final int UPDATES_IN_REASSEMBLY = 4;

    /** What a daemon's heap holds before it has heard anything, with room for its clients. */
    private static final long RESERVED_BYTES = 6L << 20;

    /** The rest of the heap that the protocol's own limits need. */
    private static final long FULL_BYTES = 400L << 20;

    private static final long LEAST_BYTES = 4L << 20;
    private static final int LEAST_LINKS = 256;

    /**
     * A prefix that is only held in a neighbor's report is cheap. So the limits on reports shrink more slowly than the
     * others, and a small router can go on following a neighbor whose prefixes it has no room to route.
     */
    private static final int BYTES_PER_REPORTED_ENTRY = 180;

    private static final int BYTES_PER_UPDATE_BYTE = 40;

    /** All that the protocol allows. A message past these limits is malformed. */
    public static final Capacity FULL = new Capacity(FULL_BYTES);

    private final long bytes;

    private Capacity(long bytes) {
        this.bytes = bytes;
    }

    /** The capacity of a router that has a heap of this size to itself. */
    public static Capacity ofHeap(long heapBytes) {
        return new Capacity(Math.max(LEAST_BYTES, Math.min(heapBytes - RESERVED_BYTES, FULL_BYTES)));
    }

    public boolean isFull() {
        return bytes == FULL_BYTES;
    }

    public int routers() {
        return share(MAX_ROUTERS);
    }

    /** Links to neighbors, up or not. */
    public int links() {
        return Math.max(LEAST_LINKS, share(MAX_LINKS));
    }

    /** Learned prefixes, not counting the host address that each router's id implies. */
    public int prefixes() {
        return share(MAX_PREFIXES);
    }

    /** Directed links in the known topology. */
    public int topologyLinks() {
        return share(MAX_TOPOLOGY_LINKS);
    }

    /** Links and prefixes in all the neighbors' reports together. */
    public int reportedEntries() {
        return (int) Math.min(MAX_REPORTED_ENTRIES, bytes / BYTES_PER_REPORTED_ENTRY);
    }

    /** Destinations in all the neighbors' distance tables together. Each costs more memory than a prefix does. */
    public int reportedDestinations() {
        return share(MAX_REPORTED_ENTRIES);
    }

    public int updateBytes() {
        return (int) Math.min(MAX_UPDATE_BYTES, bytes / BYTES_PER_UPDATE_BYTE);
    }

    /** Fragments waiting for the rest of their update, from all neighbors together. */
    public int reassemblyBytes() {
        return updateBytes() * UPDATES_IN_REASSEMBLY;
    }

    private int share(int limit) {
        return (int) (limit * bytes / FULL_BYTES);
    }
}
