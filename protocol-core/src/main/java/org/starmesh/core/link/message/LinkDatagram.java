package org.starmesh.core.link.message;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.RouterId;

/**
 * What one datagram tells this router about the link that it came over, gathered from its messages.
 *
 * @param options null if the datagram leaves the sender's options as they were
 * @param neighborFactor the sender's cost factor for this router, if the datagram has a greeting
 */
public record LinkDatagram(
        LinkMessage.@Nullable Hello hello,
        @Nullable Greeting greeting,
        @Nullable LinkOptions options,
        double neighborFactor,
        boolean isCopy,
        boolean isCall,
        boolean isBlocked,
        boolean isLoaded,
        boolean isResuming,
        boolean isGoodbye) {
    public static LinkDatagram of(List<LinkMessage> messages, RouterId self) {
        LinkMessage.Hello hello = null;
        Greeting greeting = null;
        LinkOptions options = null;
        double neighborFactor = 1;
        boolean isCopy = false;
        boolean isCall = false;
        boolean isBlocked = false;
        boolean isLoaded = false;
        boolean isResuming = false;
        boolean isGoodbye = false;
        for (LinkMessage message : messages) {
            if (message instanceof LinkMessage.Hello opening) {
                hello = opening;
            } else if (message instanceof Greeting own) {
                greeting = own;
            } else if (message instanceof GreetingBatch all && hello != null) {
                greeting = all.to(self, hello).orElse(greeting);
            } else if (message instanceof LinkOptions stated) {
                options = stated;
            } else if (message instanceof NeighborFactor stated) {
                neighborFactor = stated.factor();
            }
            isCopy |= message instanceof LinkMessage.Copy;
            isCall |= message instanceof LinkMessage.Call;
            isBlocked |= message instanceof LinkMessage.Blocked;
            isLoaded |= message instanceof LinkMessage.Loaded;
            isResuming |= message instanceof LinkMessage.Resuming;
            isGoodbye |= message instanceof LinkMessage.Goodbye;
        }
        return new LinkDatagram(
                hello,
                greeting,
                options == null && hello != null ? LinkOptions.DEFAULT : options,
                neighborFactor,
                isCopy,
                isCall,
                isBlocked,
                isLoaded,
                isResuming,
                isGoodbye);
    }

    /** Whether the neighbor says that it has no use for the link. */
    public boolean requestsStandby() {
        return greeting != null && greeting.hasFlag(GreetingTrailer.Flag.STANDBY);
    }
}
