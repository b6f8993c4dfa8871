package org.starmesh.daemon.node;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.starmesh.daemon.Host;
import org.starmesh.daemon.Isolated;

/** Nodes in namespaces of their own, which run while a test waits. */
@ExtendWith(Isolated.class)
abstract class OnSites {
    @TempDir
    Path folder;

    private final List<Site> sites = new ArrayList<>();

    Site site() throws Exception {
        Site site = new Site(folder.resolve("site" + sites.size()));
        sites.add(site);
        return site;
    }

    /** Joined to the other by a cable of that name, with these addresses on its own end. */
    Site siteNextTo(Site other, String cable, String... addresses) throws Exception {
        Site site = site();
        site.connect(other, cable);
        for (String address : addresses) {
            site.ip("address add " + address + " dev " + cable);
        }
        return site;
    }

    void await(String what, Callable<Boolean> condition) throws Exception {
        try {
            Host.await(what, () -> {
                for (Site site : sites) {
                    site.turn();
                }
                return condition.call();
            });
        } catch (AssertionError failure) {
            throw new AssertionError(
                    "logs: " + sites.stream().map(site -> site.lines).toList(), failure);
        }
    }

    void awaitRoute(Site site, String part) throws Exception {
        await("there is a route " + part, () -> site.routes().contains(part));
    }

    void awaitNoRoute(Site site, String part) throws Exception {
        await("there is no route " + part, () -> !site.routes().contains(part));
    }

    /** Namespaces are entered on a thread that ends, so that the one which runs the tests stays at home. */
    @AfterEach
    void closeSites() throws Exception {
        FutureTask<Void> closing = new FutureTask<>(() -> {
            for (Site site : sites) {
                site.close();
            }
            return null;
        });
        new Thread(closing).start();
        closing.get();
    }
}
