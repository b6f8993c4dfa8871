package org.starmesh.core.survey;

import org.starmesh.core.wire.MalformedException;

/** Where the answers of one router and of its children go. */
interface Sink {
    void add(byte[] answer, long now) throws MalformedException;

    /** Whether children must keep their answers for now. */
    default boolean isFull() {
        return false;
    }
}
