package org.starmesh.sim.benchmark;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;
import org.starmesh.core.PacketType;
import org.starmesh.core.Router;
import org.starmesh.core.RouterStatus;
import org.starmesh.sim.fixture.ScriptedNeighbor;
import org.starmesh.sim.fixture.SyntheticMesh;

/**
 * The time from an update's bytes to the router's actions. The router has 8 neighbors in a random mesh with unequal
 * costs, and each update is what a neighbor would send after one link in its tree has failed or come back.
 */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Warmup(iterations = 3, time = 2)
@Measurement(iterations = 5, time = 2)
@Fork(1)
public class UpdateBenchmark {
    private static final int NEIGHBORS = 8;

    /**
     * Long enough for the router to send its own report, if the update calls for one, so that this work is timed too.
     */
    private static final long BETWEEN_UPDATES_MILLIS = 600;

    @Param({"1000", "3000", "10000"})
    public int routers;

    private final List<ScriptedNeighbor> neighbors = new ArrayList<>();
    private Router router;
    private long now;
    private int turn;

    @Setup
    public void start() {
        SyntheticMesh mesh = new SyntheticMesh(routers, NEIGHBORS, new SplittableRandom(1));
        router = ScriptedNeighbor.startRouter(SyntheticMesh.id(0));
        for (int i = 1; i <= NEIGHBORS; i++) {
            neighbors.add(new ScriptedNeighbor(mesh, i));
        }
        neighbors.forEach(neighbor -> neighbor.join(router, now));
        now += BETWEEN_UPDATES_MILLIS;
        router.poll(now);
    }

    @Benchmark
    public int handleOneUpdate() {
        neighbors.get(turn++ % NEIGHBORS).sendNextUpdate(router, now);
        int actions = router.poll(now).size();
        now += BETWEEN_UPDATES_MILLIS;
        return actions + router.poll(now).size();
    }

    /** A router that had dropped the updates would look fast. */
    @TearDown
    public void check() {
        RouterStatus status = router.status(now);
        boolean sound = status.routes() == routers - 1
                && status.counters().dropped().values().stream().allMatch(count -> count == 0)
                && status.counters().sent().get(PacketType.REQUEST).packets() == 0;
        if (!sound) {
            throw new IllegalStateException("the updates were not applied: " + status);
        }
        System.out.println(
                "updates handled " + turn + ", sent " + status.counters().updates() + ", route changes "
                        + status.counters().routeChanges());
    }
}
