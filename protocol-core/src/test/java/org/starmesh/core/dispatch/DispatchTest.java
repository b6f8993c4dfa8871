package org.starmesh.core.dispatch;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.Array;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.starmesh.core.Action;
import org.starmesh.core.Event;

class DispatchTest {
    private static final long NOW = 42;

    private record Call(String method, List<Object> arguments) {}

    private final List<Call> calls = new ArrayList<>();

    static Stream<Class<?>> actions() {
        return Arrays.stream(Action.class.getPermittedSubclasses());
    }

    static Stream<Class<?>> events() {
        return Arrays.stream(Event.class.getPermittedSubclasses());
    }

    @Test
    void eachActionHasOneAbstractMethod() {
        assertThat(abstractMethods(ActionHandler.class))
                .containsExactlyInAnyOrderElementsOf(
                        actions().map(DispatchTest::methodFor).toList());
    }

    @Test
    void eachEventHasOneAbstractMethod() {
        assertThat(abstractMethods(EventHandler.class))
                .containsExactlyInAnyOrderElementsOf(
                        events().map(DispatchTest::methodFor).toList());
    }

    @ParameterizedTest
    @MethodSource("actions")
    void anActionReachesItsOwnMethodOnly(Class<? extends Action> type) throws Exception {
        Action action = blank(type);
        ActionHandler.dispatch(action, recording(ActionHandler.class));

        assertThat(calls).containsExactly(new Call(methodFor(type), List.of(action)));
    }

    @ParameterizedTest
    @MethodSource("events")
    void anEventReachesItsOwnMethodOnly(Class<? extends Event> type) throws Exception {
        Event event = blank(type);
        EventHandler.dispatch(event, NOW, recording(EventHandler.class));

        assertThat(calls).containsExactly(new Call(methodFor(type), List.of(event, NOW)));
    }

    private static String methodFor(Class<?> type) {
        String name = type.getSimpleName();
        return Character.toLowerCase(name.charAt(0)) + name.substring(1);
    }

    private static Stream<String> abstractMethods(Class<?> handler) {
        return Arrays.stream(handler.getMethods())
                .filter(method -> Modifier.isAbstract(method.getModifiers()))
                .map(Method::getName);
    }

    private <H> H recording(Class<H> handler) {
        return handler.cast(Proxy.newProxyInstance(
                handler.getClassLoader(), new Class<?>[] {handler}, (_proxy, method, arguments) -> {
                    calls.add(new Call(method.getName(), List.of(arguments)));
                    return null;
                }));
    }

    /** An instance of a record whose components are all null, zero or false. */
    private static <T> T blank(Class<T> record) throws ReflectiveOperationException {
        Class<?>[] types = Arrays.stream(record.getRecordComponents())
                .map(RecordComponent::getType)
                .toArray(Class<?>[]::new);
        Object[] defaults = Arrays.stream(types)
                .map(type -> Array.get(Array.newInstance(type, 1), 0))
                .toArray();
        return record.getDeclaredConstructor(types).newInstance(defaults);
    }
}
