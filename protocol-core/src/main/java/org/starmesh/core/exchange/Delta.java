package org.starmesh.core.exchange;

import java.util.stream.Stream;
import org.starmesh.core.RouterId;
import org.starmesh.core.wire.MalformedException;

/** What turns one report into another. A whole report is its difference from the empty one. */
public interface Delta {
    byte[] encode(RouterId sender);

    /** For people, a line for each entry. */
    Stream<String> describe();

    /** Reads the deltas of one mode. */
    interface Decoder {
        Delta decode(RouterId sender, byte[] body) throws MalformedException;
    }
}
