package org.starmesh.core;

/** Evidence, seen in the last few minutes, that a peer and this node are not set up to work together. */
public record Mismatch(Peer peer, Kind kind, long ageMillis) {
    /** What is wrong. */
    public enum Kind {
        MALFORMED("sends malformed datagrams", "check what else uses this port there"),
        VERSION("speaks another version of the wire format", "upgrade the older node"),
        MODE("runs another mode", "use one mode on every node"),
        UNSIGNED("does not sign its datagrams", "give it this mesh's key file"),
        WRONG_KEY("signs with a key that this node does not have", "give both the same key file"),
        NO_KEY("signs its datagrams, but this node has no key", "give this node the mesh's key file"),
        UNANSWERED(
                "signs with our key but answers no challenge: the link works one way, or its datagrams are being replayed",
                "check its antenna, transmit power and firewall"),
        OWN(
                "is this node, which hears itself: two of its interfaces share a channel or a bridge",
                "route on only one of them"),
        DUPLICATE_ID(
                "has this node's router id, or has passed on word of another router that does",
                "give each node its own address and router id"),
        TWIN_NEIGHBORS("shares its router id with another neighbor", "give each node its own address and router id"),
        NO_BROADCASTS(
                "and this node exchange unicasts, but broadcasts are lost in one direction",
                "check both firewalls, and any switch or access point that filters broadcasts; or list its address in"
                        + " peers under [[interface]]");

        private final String finding;
        private final String remedy;

        Kind(String finding, String remedy) {
            this.finding = finding;
            this.remedy = remedy;
        }

        /** What is wrong, worded to follow the peer's name in a sentence. */
        public String finding() {
            return finding;
        }

        public String remedy() {
            return remedy;
        }
    }
}
