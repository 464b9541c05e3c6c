import { Clock, ControllerStatus, Entity, Player, PlayerStatus, State, StateStatus } from './generated';

// The entity in hand, and how the program's records find their share of its status.

export let entity: Entity = changetype<Entity>(0);

export function useEntity(next: Entity): void {
  entity = next;
}

export function statusAt<Status>(offset: i32): Status {
  return changetype<Status>(changetype<usize>(entity) + offset);
}

export function playerStatus(player: Player): PlayerStatus {
  return statusAt<PlayerStatus>(player.status);
}

export function clockOf(player: Player): Clock {
  return statusAt<Clock>(player.status);
}

export function controllerStatus(controller: Player): ControllerStatus {
  return statusAt<ControllerStatus>(controller.status);
}

export function stateStatus(state: State): StateStatus {
  return statusAt<StateStatus>(state.status);
}
