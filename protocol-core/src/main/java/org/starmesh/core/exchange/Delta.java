package org.starmesh.core.exchange;

import java.util.stream.Stream;
import org.starmesh.core.RouterId;
import org.starmesh.core.wire.MalformedException;

/** The changes that turn one report into another. A whole report is sent as its delta from the empty report. */
public interface Delta {
    byte[] encode(RouterId sender);

    /** A line of text for each entry. */
    Stream<String> describe();

    /** Reads the deltas of one mode. */
    interface Decoder {
        Delta decode(RouterId sender, byte[] body) throws MalformedException;
    }
}
