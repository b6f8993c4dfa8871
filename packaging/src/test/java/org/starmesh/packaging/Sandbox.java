package org.starmesh.packaging;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;

/**
 * Network, mount and PID namespaces for one test, with an empty /run. They end, with every process in them, when the
 * standard input of their first process is closed, so they cannot outlive the JVM.
 */
final class Sandbox implements AutoCloseable {
    private final Process holder;
    private final List<String> enter;

    Sandbox() throws Exception {
        Host.requireRoot();
        Host.requireTools("ip", "ping");
        holder = Host.command(List.of(
                        "unshare",
                        "--net",
                        "--mount",
                        "--pid",
                        "--kill-child",
                        "--mount-proc",
                        "sh",
                        "-ec",
                        "mount -t tmpfs none /run; echo ready; cat; exit"))
                .start();
        assertThat(holder.inputReader().readLine()).isEqualTo("ready");
        long first = holder.children().findFirst().orElseThrow().pid();
        enter = List.of("nsenter", "--net", "--mount", "--pid", "--target", Long.toString(first));
    }

    String sh(String script) throws IOException, InterruptedException {
        return Host.sh(enter, script);
    }

    /**
     * Starts three daemons in a line, and waits until a ping is relayed. The middle one's process id goes to /run/relay.pid.
     *
     * @param launcher the command that runs starmesh, as the shell reads it
     */
    void assertRoutes(String launcher) throws Exception {
        assertRoutes(launcher, "");
    }

    void assertRoutes(String launcher, String flags) throws Exception {
        sh("""
                for n in 1 2 3; do ip netns add n$n; ip -n n$n link set lo up; done
                ip link add east netns n1 type veth peer name west netns n2
                ip link add east netns n2 type veth peer name west netns n3
                for end in 1:east 2:west 2:east 3:west; do
                    ip -n n${end%:*} address add 10.0.0.${end%:*}/32 dev ${end#*:}
                    ip -n n${end%:*} link set ${end#*:} up
                done
                for n in 1 3 2; do
                    ip netns exec n$n LAUNCHER run '??st' FLAGS --state-dir /run/state$n --socket /run/socket$n \\
                        >/run/log$n 2>&1 &
                done
                echo $! >/run/relay.pid
                """.replace("FLAGS", flags).replace("LAUNCHER", launcher));
        Host.eventually(() -> assertThat(sh("cat /run/log?; ip netns exec n1 ping -c1 -W1 10.0.0.3"))
                .contains("ttl=63"));
        assertThat(sh("cat /run/log?")).doesNotContainIgnoringCase("warning");
    }

    /** The files that the relay has mapped, and the names of its threads. */
    String relayProcess() throws IOException, InterruptedException {
        return sh("cd /proc/$(cat /run/relay.pid); grep -o '/.*' maps | sort -u; cat task/*/comm 2>/dev/null || true");
    }

    @Override
    public void close() throws IOException {
        holder.getOutputStream().close();
        holder.onExit().join();
    }
}
