package org.starmesh.daemon.run;

import java.io.IOException;
import java.nio.channels.ServerSocketChannel;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.config.ConfigSource;
import org.starmesh.daemon.control.ControlSocket;
import org.starmesh.daemon.node.Node;
import org.starmesh.daemon.node.StateFile;
import org.starmesh.daemon.server.ControlService;
import org.starmesh.daemon.server.MonitorFeed;
import org.starmesh.daemon.server.Server;
import org.starmesh.daemon.status.Health;
import org.starmesh.daemon.status.Snapshot;
import org.starmesh.daemon.sysctl.RelaySysctls;
import org.starmesh.daemon.sysctl.SysctlJournal;
import org.starmesh.daemon.web.HttpService;
import org.starmesh.kernel.route.KernelEvents;
import org.starmesh.kernel.route.RouteNetlink;
import org.starmesh.kernel.sys.DescriptorSet;
import org.starmesh.text.Failure;
import org.starmesh.text.Log;
import org.starmesh.text.command.ExitStatus;

/** One run of the daemon: checks that it can run, opens its sockets and files, routes, and closes them again. */
public final class Daemon {
    private static final long STOP_WITHIN_SECONDS = 20;

    private final Config config;
    private final ConfigSource source;
    private final Log log;
    private final Server server;
    private final CompletableFuture<DaemonCommands> operator = new CompletableFuture<>();
    private final Deque<AutoCloseable> owned = new ArrayDeque<>();
    private final CountDownLatch ended = new CountDownLatch(1);
    private volatile @Nullable Loop loop;
    private volatile boolean stopping;
    private volatile boolean keepRoutes;
    private volatile int exitStatus = ExitStatus.FAILED;

    public Daemon(Config config, ConfigSource source, Log log) {
        this.config = config;
        this.source = source;
        this.log = log;
        server = new Server(log);
    }

    /** The calling thread becomes the loop. Returns the exit status. */
    int run() {
        try (server) {
            return runKeepingClients();
        }
    }

    /** Like {@link #run}, but leaves the clients' connections for the end of the process to close. */
    int runKeepingClients() {
        boolean succeeded = false;
        try {
            route();
            succeeded = true;
        } catch (Failure failure) {
            log.error(failure);
        } catch (IOException failure) {
            log.error(Failure.reason(failure) + "; check that this process may use netlink and raw sockets");
        } catch (UnsatisfiedLinkError failure) {
            log.error("cannot load native code: " + failure.getMessage() + "; start the daemon through bin/starmesh");
        } catch (RuntimeException | Error bug) {
            log.internalError(bug);
        } finally {
            exitStatus = closeOwned() && succeeded ? 0 : ExitStatus.FAILED;
            ended.countDown();
        }
        return exitStatus;
    }

    /** Any thread may call it. */
    void stop() {
        boolean isFirst = !stopping;
        stopping = true;
        Loop running = loop;
        // One wake-up is enough, and more would pile up in the queue of a stalled loop.
        if (running != null && isFirst) {
            running.execute(() -> {});
        }
    }

    /** Like {@link #stop}, but leaves the routes and sysctls for the next run to adopt. */
    void suspend() {
        keepRoutes = true;
        stop();
    }

    /** Any thread may call it. During the start, it takes effect once the loop runs. */
    @SuppressWarnings("FutureReturnValueIgnored") // The outcome is logged.
    void reload() {
        operator.thenCompose(DaemonCommands::reload);
    }

    private void route() throws Failure, IOException {
        // What can be refused is checked before anything is changed.
        Preflight.requirePrivileges();
        ControlSocket.requireVacant(config.socket());
        RouteNetlink netlink = own(RouteNetlink.open());
        Preflight.holdControlPort(netlink.devices(), config).ifPresent(owned::push);
        own(Preflight.claimRoutes(config.kernel()));
        Preflight.requireDataPath(config);
        Optional<ServerSocketChannel> http = Preflight.bindMetrics(config.metrics(), log);
        http.ifPresent(owned::push);
        ControlSocket control = own(ControlSocket.bind(config.socket()));
        Libraries.holdJarsOpen();

        KernelEvents kernelEvents = own(KernelEvents.open(netlink));
        DescriptorSet inputs = own(DescriptorSet.open());
        Loop running = own(Loop.open(inputs.descriptor()));
        StateFile state = own(StateFile.open(config.stateDirectory(), log));
        RelaySysctls sysctls = new RelaySysctls(SysctlJournal.open(control.sibling(".sysctls"), log), log);
        Node node = own(new Node(config, new Node.Handles(netlink, kernelEvents, inputs, sysctls), state, log));

        MonitorFeed monitors = own(new MonitorFeed(node.naming()));
        node.listen(monitors::publish);
        DaemonCommands commands = new DaemonCommands(this, node, running, config, source, log);
        server.serve(
                "control",
                control.channel(),
                () -> new ControlService(commands.snapshots(), monitors, commands, commands.questions(), log));
        http.ifPresent(listener -> server.serve(
                "metrics", listener, () -> new HttpService(commands.snapshots(), commands.questions(), log)));

        SystemdNotifier systemd = own(SystemdNotifier.open(System.getenv(), log));
        Supplier<Health> health = () -> Health.of(node.snapshot(Snapshot.Detail.SUMMARY));

        loop = running;
        operator.complete(commands);
        if (config.mode().isOnDemand()) {
            WarmUpMesh.warmUp(config.mode(), config.keyring());
        }
        HeapTrimmer heap = HeapTrimmer.ofThisJvm();
        IdlePages pages = IdlePages.ofThisJvm(log);
        while (!stopping) {
            heap.beforeTurn();
            long sleepMillis = systemd.afterTurn(heap.afterTurn(node.turn()), health);
            pages.releaseIfDue();
            running.await(sleepMillis);
        }
        log.info(keepRoutes ? "stopping; the routes stay for the next run" : "stopping");
        if (!keepRoutes) {
            node.withdraw();
        }
    }

    private <T extends AutoCloseable> T own(T resource) {
        owned.push(resource);
        return resource;
    }

    /** Closes in reverse order, and goes on if one step fails. Returns whether all succeeded. */
    private boolean closeOwned() {
        boolean clean = true;
        while (!owned.isEmpty()) {
            try {
                owned.pop().close();
            } catch (IOException failure) {
                log.error("cannot clean up: " + Failure.reason(failure));
                clean = false;
            } catch (Exception | Error bug) {
                log.internalError(bug);
                clean = false;
            }
        }
        return clean;
    }

    /** Returns the exit status. */
    int stopAndWait() {
        stop();
        try {
            if (!ended.await(STOP_WITHIN_SECONDS, TimeUnit.SECONDS)) {
                log.error("could not stop in " + STOP_WITHIN_SECONDS + " s; the next run will clean up");
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        return exitStatus;
    }
}
