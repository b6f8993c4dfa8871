package org.starmesh.daemon.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.netty.channel.epoll.Epoll;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.ExtendWith;
import org.starmesh.core.Router;
import org.starmesh.daemon.Host;
import org.starmesh.daemon.Isolated;
import org.starmesh.kernel.route.KernelEvents;
import org.starmesh.kernel.route.RouteNetlink;

@ExtendWith(Isolated.class)
@Timeout(120)
class LoopTest {
    private interface Opener {
        Loop open(int descriptor) throws IOException;
    }

    @Test
    void theEpollLoopWakesForInputTasksAndTime() throws Exception {
        assumeTrue(Epoll.isAvailable(), "Netty has no epoll library for this platform");
        wakesForInputTasksAndTime(EpollLoop::new);
    }

    @Test
    void soDoesTheNioLoop() throws Exception {
        wakesForInputTasksAndTime(NioLoop::new);
    }

    /** A wake-up that is missed shows as the class's timeout. */
    private static void wakesForInputTasksAndTime(Opener opener) throws Exception {
        try (RouteNetlink netlink = RouteNetlink.open();
                KernelEvents events = KernelEvents.open(netlink);
                Loop loop = opener.open(events.descriptor())) {
            for (int round = 1; round <= 3; round++) {
                Host.ip("address add 10.0.0." + round + "/32 dev lo");
                loop.await(Router.NEVER);
                // Input that was left unread wakes it again.
                loop.await(Router.NEVER);
                assertThat(events.read()).isNotEmpty();
            }
            CompletableFuture<Thread> ranOn = new CompletableFuture<>();
            new Thread(() -> loop.execute(() -> ranOn.complete(Thread.currentThread()))).start();
            while (!ranOn.isDone()) {
                loop.await(Router.NEVER);
            }
            assertThat(ranOn.get()).isSameAs(Thread.currentThread());

            int turns = 0;
            for (long start = System.nanoTime(); System.nanoTime() - start < 200_000_000; turns++) {
                loop.await(50);
            }
            assertThat(turns).as("turns of an idle loop").isLessThan(12);
        }
    }
}
