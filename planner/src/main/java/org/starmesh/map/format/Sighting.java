package org.starmesh.map.format;

import java.util.OptionalDouble;

/** What one entry of a file says of a link. A reader fills in what its format has. */
final class Sighting {
    final int source;
    final int target;

    /** The interfaces at the two ends, if the format names them. They tell parallel links apart. */
    String sourceInterface = "";

    String targetInterface = "";

    /**
     * Where interfaces have no names, a direction that is listed twice in one document is two links. The same entry in
     * another document is the same link again.
     */
    int document;

    /** The measured share of tries that get from the source to the target. */
    OptionalDouble forward = OptionalDouble.empty();

    OptionalDouble reverse = OptionalDouble.empty();

    /** The delivery that the cost implies. It counts only for a direction that nobody has measured. */
    OptionalDouble implied = OptionalDouble.empty();

    OptionalDouble bitsPerSecond = OptionalDouble.empty();
    OptionalDouble roundTripMillis = OptionalDouble.empty();
    boolean isWired;

    Sighting(int source, int target) {
        this.source = source;
        this.target = target;
    }

    OptionalDouble measuredFrom(int sender) {
        return sender == source ? forward : reverse;
    }

    double quality() {
        return forward.orElse(implied.orElse(1)) * reverse.orElse(implied.orElse(1));
    }
}
