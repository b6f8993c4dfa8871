package org.starmesh.packaging;

import static org.assertj.core.api.Assertions.assertThat;

import com.github.dockerjava.api.model.Capability;
import com.github.dockerjava.api.model.Device;
import com.github.dockerjava.api.model.Network.Ipam;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.testcontainers.containers.BindMode;
import org.testcontainers.containers.Container.ExecResult;
import org.testcontainers.containers.GenericContainer;
import org.testcontainers.containers.Network;
import org.testcontainers.containers.wait.strategy.Wait;
import org.testcontainers.lifecycle.Startables;

/** Four containers. Node N has the address 10.77.0.N, and link 1N joins it to the next node. */
final class Ring implements AutoCloseable {
    private static final int SIZE = 4;

    private final List<Network> links = new ArrayList<>();
    private final List<Node> nodes = new ArrayList<>();

    private static final class Node extends GenericContainer<Node> {
        private final Network second;

        Node(Network second) {
            super("starmesh:latest");
            this.second = second;
        }

        @Override
        protected void containerIsCreated(String id) {
            dockerClient
                    .connectToNetworkCmd()
                    .withContainerId(id)
                    .withNetworkId(second.getId())
                    .exec();
        }
    }

    void start(String options) throws IOException {
        for (int number = 1; number <= SIZE; number++) {
            Ipam subnet = new Ipam().withConfig(new Ipam.Config().withSubnet("10.78.1" + number + ".0/24"));
            links.add(Network.builder()
                    .createNetworkCmdModifier(create -> create.withIpam(subnet)
                            .withOptions(Map.of("com.docker.network.bridge.enable_ip_masquerade", "false")))
                    .build());
        }
        Map<String, String> sysctls = sysctlsOfTheExample();
        for (int number = 1; number <= SIZE; number++) {
            nodes.add(new Node(links.get(previous(number) - 1))
                    .withNetwork(links.get(number - 1))
                    .withImagePullPolicy(image -> false)
                    .withFileSystemBind(Host.CHECKOUT + "/docker", "/example", BindMode.READ_ONLY)
                    .withCommand(("10.77.0." + number + " none " + options).split(" ", -1))
                    .withCreateContainerCmdModifier(create -> create.withEntrypoint("/example/node")
                            .getHostConfig()
                            .withCapDrop(Capability.ALL)
                            .withCapAdd(Capability.NET_ADMIN, Capability.NET_RAW)
                            .withDevices(Device.parse("/dev/net/tun"))
                            .withSysctls(sysctls))
                    .waitingFor(Wait.forLogMessage(".*joined link.*\\n", 2).withStartupTimeout(Duration.ofMinutes(3))));
        }
        Startables.deepStart(nodes).join();
    }

    private static Map<String, String> sysctlsOfTheExample() throws IOException {
        return Pattern.compile("(?m)^ +(net\\.\\S+): (\\d+)$")
                .matcher(Files.readString(Host.CHECKOUT.resolve("docker/compose.yaml")))
                .results()
                .collect(Collectors.toMap(each -> each.group(1), each -> each.group(2)));
    }

    private static int previous(int number) {
        return (number + SIZE - 2) % SIZE + 1;
    }

    ExecResult exec(int node, String script) throws IOException, InterruptedException {
        return nodes.get(node - 1).execInContainer("sh", "-ec", script);
    }

    /** Impairs both directions of the link from node {@code link} to the next. Returns how: by netem or nftables. */
    String impair(int link, String kind) throws IOException, InterruptedException {
        String means = "";
        for (int end : List.of(link, link % SIZE + 1)) {
            ExecResult result = exec(end, "/example/impair link1" + link + " " + kind);
            assertThat(result.getExitCode()).as(result.getStderr()).isZero();
            means = result.getStdout().strip();
        }
        return means;
    }

    /** How many of the pings were answered. */
    long ping(int from, int to, int count) throws IOException, InterruptedException {
        return exec(from, "ping -n -i 0.02 -W 1 -c " + count + " 10.77.0." + to)
                .getStdout()
                .lines()
                .filter(line -> line.contains("bytes from") && !line.contains("DUP"))
                .count();
    }

    void kill(int node) {
        Node victim = nodes.get(node - 1);
        victim.getDockerClient().killContainerCmd(victim.getContainerId()).exec();
    }

    String logs() {
        return nodes.stream().map(Node::getLogs).collect(Collectors.joining("\n"));
    }

    @Override
    public void close() {
        nodes.forEach(Node::stop);
        links.forEach(Network::close);
    }
}
