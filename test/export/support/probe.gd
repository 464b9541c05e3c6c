# Loads the scenes that jobs.json names, plays them, and writes what Godot makes of them to results.json.
extends SceneTree

var events = []

func _initialize():
	call_deferred("run")

func run():
	var file = File.new()
	file.open("res://jobs.json", File.READ)
	var results = []
	for job in parse_json(file.get_as_text()):
		results.append(probe(job))
	file.open("res://results.json", File.WRITE)
	file.store_string(to_json(results))
	file.close()
	quit()

func probe(job):
	var scene = load("res://" + job.scene).instance()
	root.add_child(scene)
	var player = scene.get_node("AnimationPlayer")
	var result = {"rest": snapshot(scene), "meshes": meshes(scene), "animations": {}, "samples": []}
	for name in player.get_animation_list():
		var animation = player.get_animation(name)
		result.animations[name] = {"length": animation.length, "loop": animation.loop}
	for sample in job.samples:
		player.play(sample.animation)
		player.seek(sample.time, true)
		result.samples.append(snapshot(scene))
	if job.has("listen"):
		scene.get_node("Events").connect("fired", self, "note")
		player.method_call_mode = AnimationPlayer.ANIMATION_METHOD_CALL_IMMEDIATE
		result.events = {}
		for name in job.listen:
			events = []
			player.stop()
			player.play(name)
			for _step in range(40):
				player.advance(job.listen[name] / 40)
			result.events[name] = events
	scene.free()
	return result

func note(type, name, locator):
	events.append([type, name, locator])

func numbers(t):
	var out = []
	for v in [t.basis.x, t.basis.y, t.basis.z, t.origin]:
		out += [v.x, v.y, v.z, 0]
	out[15] = 1
	return out

func children(node, type):
	var found = []
	for child in node.get_children():
		if child.is_class(type):
			found.append(child)
	return found

func snapshot(scene):
	var rigs = {}
	for skeleton in children(scene, "Skeleton"):
		var rig = {"names": [], "matrices": [], "locators": {}, "visible": []}
		for bone in skeleton.get_bone_count():
			rig.names.append(skeleton.get_bone_name(bone))
			rig.matrices.append(numbers(skeleton.global_transform * skeleton.get_bone_global_pose(bone)))
		for attachment in children(skeleton, "BoneAttachment"):
			for locator in attachment.get_children():
				rig.locators[locator.name] = numbers(locator.global_transform)
		for mesh in children(skeleton, "MeshInstance"):
			rig.visible.append(mesh.visible)
		rigs[skeleton.get_meta("geometry")] = rig
	return rigs

func meshes(scene):
	var found = []
	for skeleton in children(scene, "Skeleton"):
		for instance in children(skeleton, "MeshInstance"):
			var surfaces = []
			for index in instance.mesh.get_surface_count():
				surfaces.append(surface(instance, skeleton, index))
			found.append(surfaces)
	return found

func surface(instance, skeleton, index):
	var arrays = instance.mesh.surface_get_arrays(index)
	var corners = []
	var normals = []
	var uvs = []
	for vertex in arrays[Mesh.ARRAY_INDEX]:
		var bind = arrays[Mesh.ARRAY_BONES][4 * vertex]
		var bone = skeleton.get_bone_global_pose(instance.skin.get_bind_bone(bind))
		var skinning = skeleton.global_transform * bone * instance.skin.get_bind_pose(bind)
		var corner = skinning.xform(arrays[Mesh.ARRAY_VERTEX][vertex])
		var normal = skinning.basis.xform(arrays[Mesh.ARRAY_NORMAL][vertex])
		var uv = arrays[Mesh.ARRAY_TEX_UV][vertex]
		corners.append([corner.x, corner.y, corner.z])
		normals.append([normal.x, normal.y, normal.z])
		uvs.append([uv.x, uv.y])
	var material = instance.mesh.surface_get_material(index)
	var texture = material.albedo_texture
	return {
		"corners": corners,
		"normals": normals,
		"uvs": uvs,
		"material": material.get_meta("material"),
		"texture": [texture.get_width(), texture.get_height(), texture.flags] if texture else null,
		"glows": material.emission_texture != null,
	}
