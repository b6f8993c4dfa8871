package org.starmesh.core.link;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.RouterId;

/** What one datagram says to this router about the link that it came over. */
record Heard(
        LinkMessage.@Nullable Hello hello,
        @Nullable Greeting greeting,
        @Nullable Terms terms,
        boolean isLoaded,
        boolean isResuming,
        boolean isGoodbye) {
    static Heard of(List<LinkMessage> messages, RouterId self) {
        LinkMessage.Hello hello = null;
        Greeting greeting = null;
        Terms terms = null;
        boolean isLoaded = false;
        boolean isResuming = false;
        boolean isGoodbye = false;
        for (LinkMessage message : messages) {
            if (message instanceof LinkMessage.Hello opening) {
                hello = opening;
            } else if (message instanceof Greeting own) {
                greeting = own;
            } else if (message instanceof Greetings all && hello != null) {
                greeting = all.to(self, hello).orElse(greeting);
            } else if (message instanceof Terms stated) {
                terms = stated;
            }
            isLoaded |= message instanceof LinkMessage.Loaded;
            isResuming |= message instanceof LinkMessage.Resuming;
            isGoodbye |= message instanceof LinkMessage.Goodbye;
        }
        return new Heard(
                hello, greeting, terms == null && hello != null ? Terms.USUAL : terms, isLoaded, isResuming, isGoodbye);
    }

    /** Whether the neighbor says that it has no use for the link. */
    boolean isRefusal() {
        return greeting != null && greeting.says(Remarks.Flag.STANDBY);
    }
}
