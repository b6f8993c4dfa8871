package org.starmesh.map;

import java.util.OptionalDouble;

/**
 * One link of a map, of which {@code a} has the lower number. Two nodes may have several.
 *
 * @param forward the share of tries that get from {@code a} to {@code b}
 * @param reverse the share that get from {@code b} to {@code a}
 * @param isWired whether it is a cable or a tunnel, and so takes no airtime
 */
public record MapLink(
        int a,
        int b,
        double forward,
        double reverse,
        OptionalDouble bitsPerSecond,
        double roundTripMillis,
        boolean isWired) {
    public boolean worksBothWays() {
        return forward > 0 && reverse > 0;
    }
}
