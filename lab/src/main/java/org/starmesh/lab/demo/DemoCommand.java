package org.starmesh.lab.demo;

import java.util.concurrent.Callable;
import org.starmesh.lab.machine.Prerequisites;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

@Command(
        name = "demo",
        description = "Build a small mesh of real daemons in network namespaces, ping across it, cut a link and watch"
                + " the repair. Needs root, but no radio. Takes about a minute and leaves nothing behind.")
@SuppressWarnings("NullAway.Init")
public // picocli fills the field
final class DemoCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Override
    public Integer call() {
        Prerequisites.require(Prerequisites.Tool.PING);
        Demo.run(spec.commandLine().getOut());
        return 0;
    }
}
