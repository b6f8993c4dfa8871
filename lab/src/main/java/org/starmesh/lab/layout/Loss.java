package org.starmesh.lab.layout;

/** The shares of broadcast and of unicast frames that one direction of a link loses, each from 0 to 1. */
public record Loss(double broadcast, double unicast) {
    public static final Loss NONE = new Loss(0, 0);

    static final int MAC_TRIES = 4;

    public Loss {
        if (!(broadcast >= 0 && broadcast <= 1 && unicast >= 0 && unicast <= 1)) {
            throw new IllegalArgumentException("loss must be from 0 to 1, not " + broadcast + " and " + unicast);
        }
    }

    public static Loss ofEveryFrame(double share) {
        return new Loss(share, share);
    }

    /** As on Wi-Fi, where a unicast frame is lost only when all its tries are. */
    public static Loss withMacRetries(double share) {
        return new Loss(share, Math.pow(share, MAC_TRIES));
    }
}
