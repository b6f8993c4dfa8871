package org.starmesh.daemon.nat;

import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.starmesh.core.Prefix;
import org.starmesh.core.Router;
import org.starmesh.daemon.base.Part;
import org.starmesh.kernel.IpAddresses;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.text.Failure;
import org.starmesh.text.Log;
import org.starmesh.text.LogLevels.Topic;

/**
 * Linux decides at a flow's first packet whether to translate it. A flow that this node relayed to another gateway would
 * therefore leave by this node's uplink with its private source, and go unanswered for as long as it keeps sending. So
 * when an uplink takes over, the kernel is made to forget those flows.
 */
public final class NatRenewal implements Part {
    /** One waiting sweep is enough for each default route, and the newest ones know the present uplinks. */
    private static final int MAX_WAITING = 4;

    private final Log log;
    private final Map<Prefix, Set<Integer>> inUse = new HashMap<>();
    private final Map<Prefix, Set<Integer>> takenOver = new HashMap<>();
    private final Executor sweeper = new ThreadPoolExecutor(
            0,
            1,
            1,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(MAX_WAITING),
            task -> {
                Thread thread = new Thread(task, "nat-renewal");
                thread.setDaemon(true);
                return thread;
            },
            new ThreadPoolExecutor.DiscardOldestPolicy());

    /** It must run after the part that writes the routes. */
    public NatRenewal(Log log) {
        this.log = log.about(Topic.KERNEL);
    }

    /** These interfaces now carry the default route out of the mesh. The first call for a route reports no change. */
    public void useUplinks(Prefix defaultRoute, Set<Integer> uplinks) {
        Set<Integer> before = inUse.put(defaultRoute, uplinks);
        if (before != null && !before.containsAll(uplinks)) {
            takenOver.put(defaultRoute, uplinks);
        }
    }

    @Override
    public void runDue() {
        takenOver.forEach((route, uplinks) -> sweeper.execute(() -> sweep(route, uplinks)));
        takenOver.clear();
    }

    private void sweep(Prefix route, Set<Integer> uplinks) {
        try {
            int flows = UntranslatedFlows.forget(
                    route.address().isIpv4() ? IpAddresses.AF_INET : IpAddresses.AF_INET6, uplinks);
            if (flows > 0) {
                log.info("the uplink takes over " + route + ": tracked connections renewed for translation: " + flows);
            }
        } catch (KernelException failure) {
            log.warn("connections that began through another gateway may leave untranslated: " + Failure.reason(failure)
                    + "; load the module nf_conntrack_netlink");
        }
    }

    @Override
    public long nextWakeMillis() {
        return Router.NEVER;
    }
}
